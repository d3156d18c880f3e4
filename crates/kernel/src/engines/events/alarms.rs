//! The gates that are due at each later vector of a block, because a good value that steers them changes there.

#![allow(unsafe_code, reason = "the inner loops index without bounds checks")]

use crate::good::BLOCK;
use crate::unchecked::Unchecked;

#[derive(Clone, Copy, Debug, Default)]
struct Alarm {
    gate: u32,
    /// The alarm that was set before it for the same vector, or 0.
    earlier: u32,
}

/// A linked list for each vector. An alarm is never withdrawn, since a needless evaluation does no harm.
#[derive(Debug)]
pub(super) struct Alarms {
    /// The last entry takes the alarms that fall past the block, which are overwritten at once.
    latest: [u32; BLOCK + 1],
    alarms: Vec<Alarm>,
    used: usize,
}

/// Room for a known number of alarms.
pub(super) struct AlarmSetter<'a> {
    latest: &'a mut [u32; BLOCK + 1],
    alarms: &'a mut [Alarm],
    used: &'a mut usize,
}

impl Alarms {
    pub(super) fn new() -> Self {
        Self { latest: [0; BLOCK + 1], alarms: Vec::new(), used: 1 }
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        (self.latest, self.used) = ([0; BLOCK + 1], 1);
    }

    #[inline(always)]
    pub(super) fn room_for(&mut self, count: usize) -> AlarmSetter<'_> {
        if self.alarms.len() < self.used + count {
            self.alarms.resize(self.used + count, Alarm::default());
        }
        AlarmSetter { latest: &mut self.latest, alarms: &mut self.alarms, used: &mut self.used }
    }

    #[inline(always)]
    pub(super) fn due_at(&self, bit: usize) -> impl Iterator<Item = u32> {
        let mut next = self.latest[bit] as usize;
        std::iter::from_fn(move || {
            let alarm = (next != 0).then(|| self.alarms[next])?;
            next = alarm.earlier as usize;
            Some(alarm.gate)
        })
    }
}

impl AlarmSetter<'_> {
    /// # Safety
    /// It must be called no more often than there is room for.
    #[inline(always)]
    pub(super) unsafe fn set(&mut self, gate: u32, bit: usize) {
        let bit = bit.min(BLOCK);
        let earlier = std::mem::replace(&mut self.latest[bit], *self.used as u32);
        // SAFETY: the caller's promise.
        unsafe { *self.alarms.at_mut(*self.used) = Alarm { gate, earlier } };
        *self.used += usize::from(bit < BLOCK);
    }
}
