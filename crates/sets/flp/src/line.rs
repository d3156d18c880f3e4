//! The unit of storage: a bit for each of 512 faults.

use stuckat_core::fault_set::Operation;

/// The groups of 32 faults in a line.
pub(crate) const GROUPS: usize = 16;
/// With no more lines than this for all faults, working on every line is quicker than finding those in use.
pub(crate) const DENSE_LINES: usize = 4;

/// One cache line. Its loops have a fixed length, so the compiler makes each a few vector instructions.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Line(pub(crate) [u32; GROUPS]);

impl Line {
    /// The mask for one group of a run of [`DENSE_LINES`] lines.
    #[inline(always)]
    pub(crate) fn only_group(group: u32) -> &'static [Self; DENSE_LINES] {
        static MASKS: [[Line; 2 * DENSE_LINES]; GROUPS] = {
            let (mut masks, mut group) = ([[Line([0; GROUPS]); 2 * DENSE_LINES]; GROUPS], 0);
            while group < GROUPS {
                masks[group][DENSE_LINES].0[group] = u32::MAX;
                group += 1;
            }
            masks
        };
        let (line, group) = (group as usize / GROUPS % DENSE_LINES, group as usize % GROUPS);
        MASKS[group][DENSE_LINES - line..].first_chunk().expect("the table is twice as long")
    }

    /// The operation, with `own` added where `own_mask` is set.
    #[inline(always)]
    pub(crate) fn combine(operation: Operation, a: &Self, b: &Self, own: u32, own_mask: &Self) -> Self {
        let mut result = Self::default();
        for group in 0..GROUPS {
            result.0[group] = operation.on_bits(a.0[group], b.0[group]) | own & own_mask.0[group];
        }
        result
    }

    /// Sets the bits at which `a` and `b` differ.
    #[inline(always)]
    pub(crate) fn note_differences(&mut self, a: &Self, b: &Self) {
        for group in 0..GROUPS {
            self.0[group] |= a.0[group] ^ b.0[group];
        }
    }

    #[inline(always)]
    pub(crate) fn any(&self) -> bool {
        let mut any = 0;
        for group in 0..GROUPS {
            any |= self.0[group];
        }
        any != 0
    }
}
