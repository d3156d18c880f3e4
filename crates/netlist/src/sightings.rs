//! What a job may ask about a fault beyond its status.

use crate::Status;

/// When a job has seen enough of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    /// The detecting vectors are counted up to this.
    pub detections: u32,
    /// The outputs from this column on are alarms. They play no part in a status.
    pub first_alarm: u32,
    /// An alarm is too late if it comes more than so many vectors after the first detection.
    pub alarm_within: u32,
}

impl Goal {
    /// The first detection, at any output.
    pub const STATUS: Self = Self { detections: 1, first_alarm: u32::MAX, alarm_within: u32::MAX };

    /// Whether any output is an alarm.
    pub fn has_alarms(self) -> bool {
        self.first_alarm != u32::MAX
    }

    /// The last vector at which an alarm is in time, for a fault with that status.
    pub fn deadline(self, status: Status) -> u32 {
        if let Status::Detected { vector } = status { vector.saturating_add(self.alarm_within) } else { u32::MAX }
    }
}

/// What a test does with a fault, beyond its status.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sightings {
    /// The vectors that detect it, counted up to the number that was asked for.
    pub detections: u32,
    /// The first vector at which an alarm rings in time, counted from 0.
    pub alarm: Option<u32>,
    /// Whether it is an undetected upset that leaves some storage different at the end of the test.
    pub is_latent: bool,
}

#[doc(hidden)]
impl Sightings {
    pub const NONE: Self = Self::new(0, None, false);

    pub const fn new(detections: u32, alarm: Option<u32>, is_latent: bool) -> Self {
        Self { detections, alarm, is_latent }
    }

    /// A job that counts nothing still knows that a detected fault has one detection.
    #[must_use]
    pub fn with_status(self, status: Status) -> Self {
        Self { detections: self.detections.max(status.is_detected().into()), ..self }
    }
}
