//! `--period` and `--offset`, in the time unit of a VCD file.

use super::sampler::Trigger;

pub(super) fn periodic(period: &str, offset: Option<&str>, timescale: Option<&str>) -> Result<Trigger, String> {
    let units = |flag: &str, text: &str| {
        let converted = || {
            let (time, unit) = (attoseconds(text)?, attoseconds(timescale?)?);
            u64::try_from(time.checked_div(unit)?).ok().filter(|_| time.is_multiple_of(unit))
        };
        text.parse().ok().or_else(converted).ok_or_else(|| {
            format!(
                "{flag}: `{text}` is not a whole number of the file's time unit ({})",
                timescale.unwrap_or("not stated")
            )
        })
    };
    let period = Some(units("--period", period)?).filter(|&period| period > 0).ok_or("--period must be above 0")?;
    let offset = offset.map(|offset| units("--offset", offset)).transpose()?;
    // Nothing comes before time 0.
    Ok(Trigger::Period { next: offset.filter(|&offset| offset > 0).unwrap_or(period), period })
}

/// The length of a time such as `2.5ns`.
fn attoseconds(text: &str) -> Option<u128> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
    let exponent = 3 + 3 * ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&known| known == unit)?;
    let (whole, fraction) = number.trim().split_once('.').unwrap_or((number.trim(), ""));
    [whole, fraction]
        .concat()
        .parse::<u128>()
        .ok()?
        .checked_mul(10u128.pow(exponent.checked_sub(fraction.len())? as u32))
}
