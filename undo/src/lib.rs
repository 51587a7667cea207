//! Lychgate's undo and redo for each member of a session.
