//! A group that leaves its list for a while, so that any thread may simulate it.

use crate::live::LiveFault;

/// Faults taken from a list, with their places in it.
#[derive(Debug, Default)]
pub struct Loan<'f> {
    places: Vec<u32>,
    faults: Vec<&'f mut LiveFault>,
}

impl<'f> Loan<'f> {
    pub(crate) fn of(list: &mut [Option<&'f mut LiveFault>], places: &[u32]) -> Self {
        let take = |&place: &u32| list[place as usize].take().expect("a fault is lent twice");
        Self { places: places.to_vec(), faults: places.iter().map(take).collect() }
    }

    /// Adds a fault that was taken from that place.
    #[inline]
    pub fn push(&mut self, place: usize, fault: &'f mut LiveFault) {
        self.places.push(place as u32);
        self.faults.push(fault);
    }

    /// The faults.
    #[inline]
    pub fn faults(&mut self) -> &mut [&'f mut LiveFault] {
        &mut self.faults
    }

    /// Puts each fault back in its place.
    pub fn repay(self, list: &mut [Option<&'f mut LiveFault>]) {
        self.places.into_iter().zip(self.faults).for_each(|(place, fault)| list[place as usize] = Some(fault));
    }
}
