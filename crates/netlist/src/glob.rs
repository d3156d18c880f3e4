//! Patterns for names.

/// Whether the name fits the glob, in which `*` is any text and `?` any character. A bus's name stands for its bits.
pub fn glob_matches(glob: &str, name: &str) -> bool {
    let is_index = |index: &str| index.parse::<i32>().is_ok();
    let bus = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).filter(|&(_, index)| is_index(index));
    fits(glob, name) || bus.is_some_and(|(bus, _)| fits(glob, bus))
}

/// Only the last `*` ever has to take more, so this needs no recursion.
fn fits(glob: &str, name: &str) -> bool {
    let (mut glob, mut name, mut after_star) = (glob.chars(), name.chars(), None);
    loop {
        let wanted = glob.next();
        if wanted == Some('*') {
            after_star = Some((glob.clone(), name.clone()));
            continue;
        }
        match (wanted, name.next()) {
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => continue,
            _ => {}
        }
        let Some((rest, taken)) = &mut after_star else { return false };
        if taken.next().is_none() {
            return false;
        }
        (glob, name) = (rest.clone(), taken.clone());
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_stars_and_question_marks_are_special() {
        for (glob, name, fits) in [
            ("cpu/*", "cpu/alu/g1/A", true),
            ("*a*ab", "aaab", true),
            ("g?", "gé", true),
            ("g?", "g", false),
            ("q[1]", "q[1]", true),
            ("q[1]", "q1", false),
            ("q", "q[-12]", true),
            ("q", "q[a]", false),
            ("q", "q2", false),
            ("", "q", false),
        ] {
            assert_eq!(super::glob_matches(glob, name), fits, "{glob} on {name}");
        }
    }
}
