//! What the reports say of behavioural modules, memories and black boxes.

use serde_json::{Value, json};
use stuckat_formats::{BlackBox, MemoryShape, Printable, Surroundings};
use stuckat_report::counted;

/// A summary's lines: one for the behavioural modules, and one for each memory and each black box.
pub(crate) fn lines(surroundings: &Surroundings) -> String {
    let modules = surroundings.behavioural_modules.join(", ");
    let modules = (!modules.is_empty()).then(|| ("Behavioural", format!("{modules}, with no faults inside")));
    let memories = surroundings.memories.iter().map(|MemoryShape { path, words, width, .. }| {
        let (words, width) = (counted(*words, "word"), counted(*width, "bit"));
        ("Memory", format!("{path}: {words} of {width}"))
    });
    let black_boxes =
        surroundings.black_boxes.iter().map(|BlackBox { path, model, .. }| ("Black box", format!("{path} ({model})")));
    let rows = modules.into_iter().chain(memories).chain(black_boxes);
    rows.map(|(label, text)| format!("{label:<12}{}\n", Printable(&text))).collect()
}

/// Adds a key for each of the three kinds that the design has.
pub(crate) fn add_to_json(surroundings: &Surroundings, json: &mut Value) {
    let memory = |it: &MemoryShape| json!({"path": it.path, "words": it.words, "width": it.width});
    let black_box = |it: &BlackBox| json!({"path": it.path, "module": it.model});
    let lists: [(&str, Vec<Value>); 3] = [
        ("behavioural_modules", surroundings.behavioural_modules.iter().map(|name| json!(name)).collect()),
        ("memories", surroundings.memories.iter().map(memory).collect()),
        ("black_boxes", surroundings.black_boxes.iter().map(black_box).collect()),
    ];
    lists.into_iter().filter(|(_, list)| !list.is_empty()).for_each(|(key, list)| json[key] = list.into());
}
