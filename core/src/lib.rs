//! Lychgate's arena tree: paths, text runs, attributes, scars and the graveyard.
