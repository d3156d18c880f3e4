//! Every engine and method against a search of all the states of small random pairs.

mod engines;
mod exhaustive;
mod initialising;
mod pairs;
mod verdicts;
