//! Lychgate's primitives, their transformation, and the client and sequencer.
