//! The storage behind deductive simulation.
