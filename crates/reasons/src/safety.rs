//! The classes of a safety analysis.

use stuckat_netlist::Status;

/// What a fault does to a design that has alarms. The first that fits is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// It is detected or potential at the observed outputs, and an alarm rings in time.
    DangerousDetected,
    /// It is detected or potential, and no alarm does.
    DangerousUndetected,
    /// It only rings an alarm.
    AlarmOnly,
    /// It is proved that no test shows it at the observed outputs.
    Safe,
    /// The test shows nothing of it.
    Unobserved,
}

impl Class {
    /// Every class.
    pub const ALL: &[Self] =
        &[Self::DangerousDetected, Self::DangerousUndetected, Self::AlarmOnly, Self::Safe, Self::Unobserved];

    /// The word for it in a status file and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::DangerousDetected => "dangerous_detected",
            Self::DangerousUndetected => "dangerous_undetected",
            Self::AlarmOnly => "alarm_only",
            Self::Safe => "safe",
            Self::Unobserved => "unobserved",
        }
    }

    /// The class of a fault.
    #[doc(hidden)]
    pub fn of(status: Status, has_alarm: bool, is_untestable: bool) -> Self {
        match status {
            Status::Undetected if has_alarm => Self::AlarmOnly,
            Status::Undetected if is_untestable => Self::Safe,
            Status::Undetected => Self::Unobserved,
            _ if has_alarm => Self::DangerousDetected,
            _ => Self::DangerousUndetected,
        }
    }
}

/// How many faults are in each class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes([usize; Class::ALL.len()]);

impl Classes {
    /// The faults of one class.
    pub fn count(&self, class: Class) -> usize {
        self.0[class as usize]
    }

    /// The dangerous faults that ring an alarm, over all dangerous ones. It is `None` if no fault is dangerous.
    pub fn diagnostic_coverage(&self) -> Option<f64> {
        self.share_of(self.dangerous())
    }

    /// The same with the unobserved faults counted as dangerous and undetected.
    pub fn pessimistic_diagnostic_coverage(&self) -> Option<f64> {
        self.share_of(self.maybe_dangerous())
    }

    fn share_of(&self, whole: usize) -> Option<f64> {
        (whole > 0).then(|| self.count(Class::DangerousDetected) as f64 / whole as f64)
    }
}

#[doc(hidden)]
impl Classes {
    pub fn add(&mut self, class: Class, count: usize) {
        self.0[class as usize] += count;
    }

    pub fn dangerous(&self) -> usize {
        self.count(Class::DangerousDetected) + self.count(Class::DangerousUndetected)
    }

    pub fn maybe_dangerous(&self) -> usize {
        self.dangerous() + self.count(Class::Unobserved)
    }
}

impl FromIterator<Class> for Classes {
    fn from_iter<I: IntoIterator<Item = Class>>(all: I) -> Self {
        let mut classes = Self::default();
        all.into_iter().for_each(|class| classes.add(class, 1));
        classes
    }
}
