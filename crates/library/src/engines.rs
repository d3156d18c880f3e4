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

use std::sync::OnceLock;

pub use stuckat_core::fault_set::{FaultSet, Neighbours, Operation};
pub use stuckat_deductive::Deductive;
pub use stuckat_run::{Engine, Parallel};

/// Work to be done with the type of each built-in structure, such as a benchmark of its operations.
pub trait SetVisitor {
    /// Does it for the structure `S`. `sets` is the name that `--sets` takes.
    fn visit<S: FaultSet>(&mut self, sets: &'static str);
}

/// Shows the visitor each built-in structure, in the order of [`deductive`].
pub fn visit_sets(visitor: &mut impl SetVisitor) {
    // A structure listed here gets its flag, the conformance suite, its benches and its rows in the tables.
    visitor.visit::<stuckat_set_flp::PooledSet>("flp");
    visitor.visit::<stuckat_set_flp_sorted::PooledArray>("flp-sorted");
    visitor.visit::<stuckat_set_bitvec::BitSet>("bitvec");
    visitor.visit::<stuckat_set_sorted::SortedSet>("sorted");
    visitor.visit::<stuckat_set_list::ListSet>("list");
    visitor.visit::<stuckat_set_btree::TreeSet>("btree");
    visitor.visit::<stuckat_set_hash::TableSet>("hash");
}

struct Engines(Vec<Deductive>);

impl SetVisitor for Engines {
    fn visit<S: FaultSet>(&mut self, sets: &'static str) {
        self.0.push(Deductive::on::<S>(sets));
    }
}

/// The deductive engine on each built-in structure. The first is the default.
pub fn deductive() -> &'static [Deductive] {
    static ENGINES: OnceLock<Vec<Deductive>> = OnceLock::new();
    ENGINES.get_or_init(|| {
        let mut engines = Engines(Vec::new());
        visit_sets(&mut engines);
        engines.0
    })
}

/// The deductive engine on the built-in structure of that name.
pub fn deductive_named(sets: &str) -> Option<&'static Deductive> {
    deductive().iter().find(|engine| engine.sets() == sets)
}
