//! A large circuit from copies of a real one.

use std::io::{self, Write};

/// Writes so many copies of a `.bench` text. They share no net: each name gets the copy's number in front.
pub fn write_copies(bench: &str, copies: usize, out: &mut impl Write) -> io::Result<()> {
    for copy in 0..copies {
        for line in bench.lines().filter_map(|line| line.split('#').next()).map(str::trim) {
            let prefix = if line.contains('=') { format!("c{copy}_") } else { String::new() };
            if let Some((head, pins)) = line.trim_end_matches(')').split_once('(') {
                let pins: Vec<String> = pins.split(',').map(|pin| format!("c{copy}_{}", pin.trim())).collect();
                writeln!(out, "{prefix}{head}({})", pins.join(", "))?;
            } else if !line.is_empty() {
                writeln!(out, "{prefix}{line}")?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn copies_share_no_net() {
        let mut out = Vec::new();
        write_copies("# one (1) gate\nINPUT(a)\n\n b = AND(a , a) # twice\nc = vdd\n", 2, &mut out).unwrap();
        let copy = |name| format!("INPUT({name}_a)\n{name}_b = AND({name}_a, {name}_a)\n{name}_c = vdd\n");
        assert_eq!(String::from_utf8(out).unwrap(), copy("c0") + &copy("c1"));
    }
}
