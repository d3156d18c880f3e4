//! What each column does in each slot, over the whole test.

use super::frames::Frames;

/// Sets of columns, for one slot.
#[derive(Clone)]
struct SlotSurvey {
    /// Those that are ever other than 0, and those that are ever other than 1.
    ever_not: [Vec<u64>; 2],
    /// Those that ever differ from the slot before.
    changes: Vec<u64>,
    strobes: Vec<u64>,
    ever_repeats: bool,
}

pub(super) struct Survey {
    slots: Vec<SlotSurvey>,
    /// The strobes that some vector lacks in all of its slots.
    skipped: Vec<u64>,
}

fn has(set: &[u64], column: usize) -> bool {
    set[column / 64] >> (column % 64) & 1 == 1
}

impl Survey {
    pub fn of(frames: &Frames) -> Self {
        let none = vec![0; frames.steps().rows().width().div_ceil(64)];
        let empty = SlotSurvey {
            ever_not: [none.clone(), none.clone()],
            changes: none.clone(),
            strobes: none.clone(),
            ever_repeats: false,
        };
        let mut survey = Self { slots: vec![empty; frames.slots()], skipped: none };
        frames.for_each(0..frames.len(), |_, slots| {
            for (word, skipped) in survey.skipped.iter_mut().enumerate() {
                let (mut strobed, mut before) = (0, [0; 2]);
                for (seen, slot) in survey.slots.iter_mut().zip(slots).filter(|(_, slot)| !slot.is_past_end) {
                    let [ones, unknowns] = [slot.row.ones[word], slot.row.unknowns[word]];
                    let strobes = if slot.is_filler { 0 } else { ones };
                    seen.ever_not[0][word] |= ones | unknowns;
                    seen.ever_not[1][word] |= !ones;
                    seen.changes[word] |= (ones ^ before[0]) | (unknowns ^ before[1]);
                    seen.strobes[word] |= strobes;
                    seen.ever_repeats |= !slot.is_new;
                    (strobed, before) = (strobed | strobes, [ones, unknowns]);
                }
                *skipped |= !strobed;
            }
        });
        survey
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// The level that an input has in that slot of every vector, if there is one.
    pub fn only_level(&self, slot: usize, column: usize) -> Option<bool> {
        [false, true].into_iter().find(|&level| !has(&self.slots[slot].ever_not[usize::from(level)], column))
    }

    pub fn ever_changes(&self, slot: usize, column: usize) -> bool {
        has(&self.slots[slot].changes, column)
    }

    pub fn ever_repeats(&self, slot: usize) -> bool {
        self.slots[slot].ever_repeats
    }

    pub fn ever_strobes(&self, slot: usize, column: usize) -> bool {
        has(&self.slots[slot].strobes, column)
    }

    pub fn ever_skips(&self, column: usize) -> bool {
        has(&self.skipped, column)
    }
}
