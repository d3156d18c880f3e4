//! The names of buses' bits, as pattern files and VCD files write them.

/// The bus and the index of `bus[3]`.
pub(crate) fn bus_bit(name: &str) -> Option<(&str, i32)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}

/// The bus, the left index and the right one of `bus[3:0]`.
pub(crate) fn bus_range(name: &str) -> Option<(&str, i32, i32)> {
    let (bus, range) = name.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = range.split_once(':')?;
    Some((bus, left.parse().ok()?, right.parse().ok()?))
}
