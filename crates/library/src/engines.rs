//! The two engines, and the registry of structures for the deductive one's sets.
//!
//! The engine is chosen apart from the scheme:
//!
//! ```
//! # use stuckat_library as stuckat;
//! use stuckat::{Simulation, Test, Vectors, engines};
//!
//! # std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))?;
//! let circuit = stuckat::read_circuit("data/circuits/counter.bench")?;
//! let test = Test::from(Vectors::random(circuit.inputs().len(), 100, 1));
//! let simulation = Simulation::new(&circuit, &test);
//! let engine = engines::deductive_named("flp").expect("a built-in structure");
//! let scheme = stuckat::scheme_named("test-sequence").expect("a built-in scheme");
//! assert_eq!(simulation.clone().engine(engine).scheme(scheme).run()?.statuses(), simulation.run()?.statuses());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To try a structure of your own, implement [`FaultSet`] and pass it to [`Deductive::on`].

pub use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};
pub use stuckat_deductive::Deductive;
pub use stuckat_run::{Engine, Parallel};

/// A structure listed here gets its flag, the conformance suite and its rows in the tables.
static DEDUCTIVE: &[Deductive] = &[
    Deductive::on::<stuckat_set_flp::PooledSet>("flp"),
    Deductive::on::<stuckat_set_bitvec::BitSet>("bitvec"),
    Deductive::on::<stuckat_set_sorted::SortedSet>("sorted"),
    Deductive::on::<stuckat_set_list::ListSet>("list"),
    Deductive::on::<stuckat_set_btree::TreeSet>("btree"),
    Deductive::on::<stuckat_set_hash::TableSet>("hash"),
];

/// The deductive engine on each built-in structure. The first is the default.
pub fn deductive() -> &'static [Deductive] {
    DEDUCTIVE
}

/// The deductive engine on the built-in structure of that name.
pub fn deductive_named(sets: &str) -> Option<&'static Deductive> {
    DEDUCTIVE.iter().find(|engine| engine.sets() == sets)
}
