//! The library's plain values: logic, vectors, statuses, reasons and settings.

use stuckat::Logic::{One, X, Zero};
use stuckat::{Counts, Driver, Logic, PatternFile, Progress, Reason, Settings, Simd, Status, Test, Vectors};

#[test]
fn logic() {
    for value in [Zero, One, X] {
        let (symbol, known, number): (char, Option<bool>, u8) = match value {
            Zero => ('0', Some(false), 0),
            One => ('1', Some(true), 1),
            X => ('x', None, 2),
        };
        assert_eq!((value.to_char(), value.known(), value as u8), (symbol, known, number));
        assert_eq!(Logic::from_char(symbol), Some(value));
        assert_eq!(value.to_string(), symbol.to_string());
    }
    assert_eq!([!Zero, X & Zero, X | One, X ^ One, Logic::from(true)], [One, Zero, One, X, One]);
    assert!(Zero < One && One < X);
}

#[test]
fn drivers() {
    use Driver::{And, Buf, Constant, FlipFlop, Input, Mux, Nand, Nor, Not, Or, Undriven, Xnor, Xor};
    let all = [Input, FlipFlop, Undriven, Constant(true), Buf, Not, And, Nand, Or, Nor, Xor, Xnor, Mux];
    let names: [&'static str; 13] = all.map(Driver::name);
    assert_eq!(names.join(" "), "INPUT DFF UNDRIVEN vdd BUFF NOT AND NAND OR NOR XOR XNOR MUX");
    assert!(all.is_sorted());
    assert_eq!(all.iter().position(|driver| driver.is_gate()), Some(4));
    assert_eq!(Mux.evaluate([X, One, One].into_iter()), One);
    assert_eq!(Nand.evaluate([X, Zero].into_iter()), One);
}

#[test]
fn vectors_and_tests() {
    const MAX_LEN: usize = Vectors::MAX_LEN;
    const { assert!(MAX_LEN >= 2_000_000_000) };

    let mut vectors = Vectors::new(2usize);
    assert!(vectors.is_empty() && Vectors::default().is_empty() && Test::default().is_empty());
    vectors.push(&[One, X]);
    vectors.push(&[Zero, One]);
    assert_eq!([vectors.width(), vectors.len(), vectors.row(0usize).len()], [2usize; 3]);
    assert_eq!(vectors.get(0usize, 1usize), X);
    assert!(vectors.row(1).eq([Zero, One]));

    let test = Test::with_restarts(vectors.clone(), [0usize, 1, 1, 9]);
    let (inside, restarts): (&Vectors, &[usize]) = (test.vectors(), test.restarts());
    assert_eq!((inside, restarts, test.len()), (&vectors, &[1][..], 2usize));
    assert!(test.restarts_at(1usize) && !test.restarts_at(0));
    assert_eq!(PatternFile::from(test.clone()).test, test);
    assert_eq!(Test::from(vectors.clone()), Test::with_restarts(vectors, None));
}

#[test]
fn random_vectors_are_ordinary_vectors() {
    let mut random = Vectors::random(4usize, 2usize, 3u64);
    let mut written = Vectors::new(4);
    written.push(&[Zero, One, One, Zero]);
    written.push(&[Zero, One, Zero, One]);
    assert_eq!(random, written);
    random.push(&[X; 4]);
    written.push(&[X; 4]);
    assert_eq!(random, written);
}

#[test]
fn statuses_and_counts() {
    let statuses = [Status::Detected { vector: 3u32 }, Status::Potential, Status::Undetected, Status::default()];
    for status in statuses {
        let name: &'static str = match status {
            Status::Detected { vector: _ } => "detected",
            Status::Potential => "potential",
            Status::Undetected => "undetected",
        };
        assert_eq!((status.name(), status.is_detected()), (name, name == "detected"));
        assert_eq!(status.merge(Status::Detected { vector: 1 }), Status::Detected { vector: 1 });
    }
    let mut counts = Counts::of(&statuses);
    let Counts { detected, potential, undetected, .. } = counts;
    assert_eq!([detected, potential, undetected, counts.faults()], [1usize, 1, 2, 4]);
    assert_eq!([counts.coverage(), counts.potential_coverage()], [0.25f64, 0.5]);
    counts.detected += 4;
    assert_eq!([counts.faults(), Counts::default().faults()], [8, 0]);
}

#[test]
fn reasons() {
    const ALL: &[Reason] = Reason::ALL;
    for (reason, name, is_untestable) in [
        (Reason::NoPath, "no_path", true),
        (Reason::Tied, "tied", true),
        (Reason::NeverExcited, "never_excited", false),
        (Reason::NeverObserved, "never_observed", false),
    ] {
        assert!(ALL.contains(&reason));
        assert_eq!((reason.name(), reason.is_untestable()), (name, is_untestable));
    }
}

#[test]
fn simd_and_settings() {
    const ALL: &[Simd] = Simd::ALL;
    for (simd, name) in [(Simd::Scalar, "scalar"), (Simd::Neon, "neon"), (Simd::Avx2, "avx2"), (Simd::Avx512, "avx512")]
    {
        assert!(ALL.contains(&simd));
        assert_eq!([simd.name(), &simd.to_string()], [name; 2]);
        assert_eq!(simd.is_available(), Simd::available().any(|other| other == simd));
    }
    assert_eq!(Simd::available().last(), Some(Simd::widest()));
    let Settings { simd, screen, drop_detected, .. } = Settings::default();
    assert_eq!((simd, screen, drop_detected), (Simd::widest(), true, true));
}

#[test]
fn progress() {
    let progress = Progress::default();
    progress.expect(8u64);
    progress.advance(2u64);
    assert_eq!(progress.fraction(), 0.25f64);
}
