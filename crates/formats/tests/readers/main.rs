//! The readers and writers, on small texts whose meaning is plain.

mod bench;
mod support;
