//! Every engine and method against a search of all the states of small random pairs.

mod chains;
mod clocked;
mod engines;
mod exhaustive;
mod initialising;
mod pairs;
mod resets;
mod two_threads;
mod verdicts;
