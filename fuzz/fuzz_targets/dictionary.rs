#![no_main]

use stuckat_dictionary::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut reader) = Reader::new("d", bytes) else { return };
    drop(reader.header().outline());
    // Diagnosis indexes by these numbers without checking them.
    while let Ok(Some(row)) = reader.next_row() {
        let header = reader.header();
        assert_eq!((row.inputs.len(), row.response.len()), (header.inputs.len(), header.outputs.len()));
        assert!(row.symptoms.iter().all(|it| it.fault() < header.faults.len() && it.output() < header.outputs.len()));
    }
});
