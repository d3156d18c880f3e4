//! The results of tasks as bytes, for the processes of one run. Nothing here is stored.

use stuckat_anneal::Sequence;
use stuckat_solve::Verdict;

/// The words of a message that have not been read yet.
pub(crate) type Words<'a> = std::slice::Iter<'a, [u8; 8]>;

pub(crate) trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);
    fn read(words: &mut Words<'_>) -> Option<Self>;
}

impl Wire for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.to_le_bytes());
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        words.next().copied().map(Self::from_le_bytes)
    }
}

impl Wire for usize {
    fn write(&self, out: &mut Vec<u8>) {
        (*self as u64).write(out);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        u64::read(words)?.try_into().ok()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        Some((A::read(words)?, B::read(words)?))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        (0..usize::read(words)?).map(|_| T::read(words)).collect()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        u64::from(self.is_some()).write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        if u64::read(words)? == 0 { Some(None) } else { T::read(words).map(Some) }
    }
}

impl Wire for Sequence {
    fn write(&self, out: &mut Vec<u8>) {
        (self.width(), self.len()).write(out);
        (0..self.len()).flat_map(|vector| self.row(vector)).for_each(|word| word.write(out));
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        let (width, len) = <(usize, usize)>::read(words)?;
        let (mut sequence, mut row) = (Self::new(width), Vec::new());
        for _ in 0..len {
            row.clear();
            for _ in 0..width.div_ceil(64) {
                row.push(u64::read(words)?);
            }
            sequence.push_packed(&row);
        }
        Some(sequence)
    }
}

impl Wire for Verdict {
    fn write(&self, out: &mut Vec<u8>) {
        match self {
            Self::Test(test) => (0u64, test.clone()).write(out),
            Self::Undetectable => 1u64.write(out),
            Self::Unresolved => 2u64.write(out),
        }
    }

    fn read(words: &mut Words<'_>) -> Option<Self> {
        match u64::read(words)? {
            0 => Sequence::read(words).map(Self::Test),
            1 => Some(Self::Undetectable),
            _ => Some(Self::Unresolved),
        }
    }
}
