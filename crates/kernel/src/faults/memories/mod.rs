//! The memories of 512 faulty circuits, which a kernel reads before each vector and writes after it.
//!
//! Lanes that agree with the good circuit on an address, and do not differ in that word, share its access and cost
//! nothing. Only the others are taken one by one.

mod addresses;
mod lane_words;
mod reads;
mod steps;
mod writes;

use std::sync::Arc;

use stuckat_netlist::{Contents, Write};

use self::addresses::Addresses;
use self::lane_words::LaneWords;
use self::reads::LastRead;
pub use self::steps::MemorySteps;
use super::live::LiveFault;
use super::words::FaultyWords;
use crate::program::Program;
use crate::simd::Lanes;

/// The lanes in which each rail of a signal is flipped.
pub(crate) type Flips = [Lanes; 2];

/// The flip-flops of a group, wherever its kernel keeps them. `good` is the rails that one has in the good circuit.
pub(crate) trait GroupState {
    /// How a flip-flop differs.
    fn flips(&self, flip_flop: usize, good: [bool; 2]) -> Flips;

    /// Makes it differ so, and gives the lanes that the kernel cannot follow, since it has no room for their X.
    fn set_flips(&mut self, flip_flop: usize, good: [bool; 2], flips: Flips) -> Lanes;
}

/// The slots of a memory fall into this many classes, by their low bits.
const CLASSES: usize = 1024;
/// Sorting the lanes into classes is repaid only by a group that goes on for some vectors.
const VECTORS_BEFORE_CLASSES: usize = 2;

/// Which lanes may differ in which words of one memory.
#[derive(Debug, Default)]
struct Differing {
    anywhere: Lanes,
    /// Those with contents of their own.
    everywhere: Lanes,
    /// For each class, the lanes that may differ in one of its slots. It is empty until it is worth having.
    by_class: Vec<Lanes>,
}

impl Differing {
    #[inline(always)]
    fn at(&self, slot: u32) -> Lanes {
        self.by_class.get(slot as usize % CLASSES).map_or(self.anywhere, |&lanes| lanes | self.everywhere)
    }

    #[inline]
    fn note(&mut self, slot: u32, lane: usize) {
        self.by_class.get_mut(slot as usize % CLASSES).into_iter().for_each(|lanes| lanes.set(lane));
    }
}

/// A group's memories during a round.
#[derive(Debug)]
pub(crate) struct GroupMemories {
    /// Each lane's words, for each memory. They are shared with its fault until they change, since a stray goes back.
    words: Vec<Option<Arc<Vec<FaultyWords>>>>,
    differing: Vec<Differing>,
    vectors: usize,
    addresses: Addresses,
    /// One for each read port.
    last_reads: Vec<LastRead>,
    /// The good circuit's contents after the last vector, if some lane has its own.
    last_good: Vec<Contents>,
    // The rest is scratch memory.
    pins: Vec<[LaneWords; 3]>,
    writes: [Vec<Write>; 2],
}

impl GroupMemories {
    /// There are none if the program has no memory.
    pub(crate) fn new(program: &Program) -> Option<Box<Self>> {
        let (arrays, reads) = (program.memories(), &program.memories.reads);
        let most_ports = arrays.iter().map(|array| array.writes.len()).max()?;
        Some(Box::new(Self {
            words: Vec::new(),
            differing: arrays.iter().map(|_| Differing::default()).collect(),
            vectors: 0,
            addresses: Addresses::new(program),
            last_reads: reads.iter().map(LastRead::new).collect(),
            last_good: Vec::new(),
            pins: vec![[LaneWords::ZERO; 3]; most_ports],
            writes: Default::default(),
        }))
    }

    /// Takes the words of the faults, the first into lane 0.
    pub(crate) fn load(&mut self, faults: &[&mut LiveFault]) {
        self.clear();
        self.words.extend(faults.iter().map(|fault| fault.words.clone()));
        for (lane, words) in self.words.iter().enumerate() {
            for (differing, words) in self.differing.iter_mut().zip(words.iter().flat_map(|words| &**words)) {
                differing.anywhere.0[lane / 64] |= u64::from(!words.is_good()) << (lane % 64);
                differing.everywhere.0[lane / 64] |= u64::from(matches!(words, FaultyWords::Own(_))) << (lane % 64);
            }
        }
    }

    /// Gives every lane the good contents.
    pub(crate) fn clear(&mut self) {
        self.words.clear();
        self.last_good.clear();
        self.vectors = 0;
        self.last_reads.iter_mut().for_each(|read| read.is_current = Lanes::NONE);
        for differing in &mut self.differing {
            (differing.anywhere, differing.everywhere) = (Lanes::NONE, Lanes::NONE);
            differing.by_class.clear();
        }
    }

    fn sort_into_classes(&mut self) {
        for (memory, differing) in self.differing.iter_mut().enumerate() {
            differing.by_class.resize(CLASSES, Lanes::NONE);
            for lane in differing.anywhere.iter() {
                if let Some(FaultyWords::Differences(all)) = self.words[lane].as_ref().map(|words| &words[memory]) {
                    all.iter().for_each(|&(slot, _)| differing.note(slot, lane));
                }
            }
        }
    }

    /// Gives the faults their words back, but for the strays. One whose lane is not alive gives up its memory.
    pub(crate) fn unload(&mut self, alive: Lanes, strays: Lanes, faults: &mut [&mut LiveFault]) {
        self.words.resize(faults.len(), None);
        for (lane, (fault, words)) in faults.iter_mut().zip(self.words.drain(..)).enumerate() {
            if strays.get(lane) {
                continue;
            }
            fault.words = words.filter(|_| alive.get(lane));
            for (memory, good) in self.last_good.iter().enumerate() {
                if let Some(words) = &mut fault.words
                    && let Some(differences) = words[memory].as_differences(good)
                {
                    Arc::make_mut(words)[memory] = differences;
                }
            }
            fault.words.take_if(|words| words.iter().all(FaultyWords::is_good));
        }
    }
}

/// All lanes if the condition holds, and else none.
#[inline(always)]
fn all_if(condition: bool) -> Lanes {
    Lanes([u64::from(condition).wrapping_neg(); 8])
}

/// The rails of a signal in each lane, given the good circuit's and the flips. It also gives the flips from those.
#[inline(always)]
pub(crate) fn flipped(good: [bool; 2], [one, zero]: Flips) -> [Lanes; 2] {
    [one ^ all_if(good[0]), zero ^ all_if(good[1])]
}
