use crate::{Driver, NetId};

/// Why a set of gates is not a circuit.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A net has a second driver.
    #[error("net `{name}` is defined twice")]
    #[non_exhaustive]
    DefinedTwice {
        /// The net.
        net: NetId,
        /// Its name.
        name: String,
    },
    /// A gate has too many or too few pins.
    #[error("{} `{name}` has {found} inputs, but takes {}", driver.name(), pins_wanted(*driver))]
    #[non_exhaustive]
    PinCount {
        /// The name of the net that it drives.
        name: String,
        /// The kind of gate.
        driver: Driver,
        /// How many it was given.
        found: usize,
    },
    /// Gates form a loop with no flip-flop in it.
    #[error("combinational loop: {}", describe_loop(names))]
    #[non_exhaustive]
    Loop {
        /// The nets on the loop, each feeding the next, without those inside cells.
        nets: Vec<NetId>,
        /// Their names.
        names: Vec<String>,
        /// How many loops were found, this one among them.
        count: usize,
    },
}

fn pins_wanted(driver: Driver) -> String {
    driver.pin_count().map_or_else(|| "at least 1".to_owned(), |count| count.to_string())
}

fn describe_loop(names: &[String]) -> String {
    const SHOWN: usize = 20;
    let mut steps: Vec<String> = names.iter().take(SHOWN).cloned().collect();
    if names.len() > SHOWN {
        steps.push(format!("({} more)", names.len() - SHOWN));
    }
    steps.extend(names.first().cloned());
    steps.join(" -> ")
}
