//! Power pins, and the usual names of supplies.

/// What a cell's power pin says of the net on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    /// The net is a rail: power if true, and ground if false.
    Rail(bool),
    /// The net is a supply, but its level is not stated. A well's pin is such: published libraries swap the two wells.
    Unstated,
}

/// The level of a supply, if the name is a usual one for a supply, such as `VDD`, `VGND` or `vccd1`.
pub fn level_by_name(name: &str) -> Option<bool> {
    let has = |prefix: &&str| {
        name.split_at_checked(prefix.len())
            .is_some_and(|(head, tail)| head.eq_ignore_ascii_case(prefix) && tail.len() < 3)
    };
    let is_high = ["vdd", "vcc", "vpwr", "vpb", "vnw"].iter().any(has);
    (is_high || ["gnd", "vss", "vgnd", "vnb", "vpw"].iter().any(has)).then_some(is_high)
}
