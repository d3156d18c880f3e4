//! The names of faults of every model.

use std::fmt::{self, Display};

use super::AnyFault;
use crate::{Circuit, Driver, FaultNameError};

struct AnyFaultName<'a>(&'a Circuit, AnyFault);

impl Display for AnyFaultName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.0.line_name(self.1.carrier().line);
        match self.1 {
            AnyFault::StuckAt(fault) => self.0.fault_name(fault).fmt(f),
            AnyFault::Transition { falls, .. } => write!(f, "{line} /{}", if falls { 'F' } else { 'R' }),
            AnyFault::Upset { vector, .. } => write!(f, "{line} @{}", u64::from(vector) + 1),
        }
    }
}

impl Circuit {
    /// The fault's name, such as `G5 /1`, `g5/A /R` or `r3 @120`.
    pub fn any_fault_name(&self, fault: AnyFault) -> impl Display {
        AnyFaultName(self, fault)
    }

    /// The fault of that name, whose ending tells its model.
    pub fn find_any_fault(&self, name: &str) -> Result<AnyFault, FaultNameError> {
        let parts = |mark| name.rsplit_once(mark).map(|(place, ending)| (place.trim(), ending.trim()));
        if let Some((line, edge @ ("R" | "F"))) = parts('/') {
            return Ok(AnyFault::Transition { line: self.find_line(line)?, falls: edge == "F" });
        }
        let is_number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let Some((storage, number)) = parts('@').filter(|&(_, number)| is_number(number)) else {
            return self.find_fault(name).map(AnyFault::StuckAt);
        };
        let vector = number.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
        let net = self.find_net(storage).filter(|&net| self.driver(net) == Driver::FlipFlop);
        Ok(AnyFault::Upset {
            storage: net.ok_or_else(|| FaultNameError::NoStorage(storage.to_owned()))?,
            vector: vector.ok_or_else(|| FaultNameError::NoVector(name.to_owned()))?,
        })
    }
}
