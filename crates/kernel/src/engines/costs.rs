//! What the ways to simulate a group cost, as measured. The unit is one node at one vector in the interpreter.
//! No answer depends on any of it.

/// A cost for each node, in hundredths: once, and at each vector.
#[derive(Clone, Copy)]
struct Rate {
    once: usize,
    per_vector: usize,
}

impl Rate {
    #[inline(always)]
    fn for_vectors(self, vectors: usize) -> usize {
        self.once + self.per_vector * vectors
    }
}

const INTERPRETED: Rate = Rate { once: 4000, per_vector: 100 };
/// Machine code where there is no X, and where there is.
const OWN_CODE: [Rate; 2] = [Rate { once: 6000, per_vector: 22 }, Rate { once: 6000, per_vector: 32 }];
const WHOLE_CIRCUIT: [Rate; 2] = [Rate { once: 100, per_vector: 16 }, Rate { once: 280, per_vector: 45 }];

/// Putting a group's faults into the whole circuit's code, and making that executable.
const PATCHING: usize = 30_000;

/// The cheapest kind of straight-line code for some vectors.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Offer {
    /// The group's own code is the cheapest way if its cone has no more nodes than this.
    pub(super) largest_cone: usize,
    /// Whether the whole circuit's code is the cheapest way otherwise.
    pub(super) has_whole_circuit: bool,
}

/// What the costs of one group depend on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    pub(super) nodes: usize,
    pub(super) has_machine_code: bool,
    /// Whether the whole circuit's code would need two rails.
    pub(super) has_unknown: bool,
}

impl Costs {
    /// The cheapest code for a group that cannot take events.
    pub(super) fn cheapest_code(self, vectors: usize) -> Offer {
        let with_whole = self.offer(usize::MAX / 128, vectors);
        if self.has_machine_code { with_whole } else { Offer { largest_cone: usize::MAX, has_whole_circuit: false } }
    }

    /// The alternatives to events that would cost `budget` for so many vectors.
    #[inline(always)]
    pub(super) fn offer(self, budget: usize, vectors: usize) -> Offer {
        let interpreted = INTERPRETED.for_vectors(vectors);
        if !self.has_machine_code {
            return Offer { largest_cone: 100 * budget / interpreted, has_whole_circuit: false };
        }
        let [own, whole] =
            [OWN_CODE, WHOLE_CIRCUIT].map(|rates| rates[usize::from(self.has_unknown)].for_vectors(vectors));
        let whole = PATCHING + self.nodes * whole / 100;
        Offer { largest_cone: 100 * budget.min(whole) / interpreted.min(own), has_whole_circuit: whole < budget }
    }
}
