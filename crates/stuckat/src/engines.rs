//! The deductive engine, and the registry of its set structures.
