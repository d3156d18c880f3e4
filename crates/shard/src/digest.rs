//! SHA-256 over numbers and text.

use std::fmt::Write;

use sha2::{Digest, Sha256};

pub(crate) struct Hash(pub(crate) Sha256);

impl Hash {
    pub(crate) fn number(&mut self, number: usize) {
        self.0.update((number as u64).to_le_bytes());
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.number(text.len());
        self.0.update(text);
    }
}

/// The SHA-256, in hexadecimal, of what `feed` puts in.
pub(crate) fn digest(feed: impl FnOnce(&mut Hash)) -> String {
    let mut hash = Hash(Sha256::new());
    feed(&mut hash);
    hash.0.finalize().iter().fold(String::new(), |mut text, byte| {
        _ = write!(text, "{byte:02x}");
        text
    })
}

/// The SHA-256 of a text, in hexadecimal.
pub fn text_digest(text: &str) -> String {
    digest(|hash| hash.text(text))
}
