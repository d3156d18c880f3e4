//! Operations on sets that are large enough to be bitmaps.

use stuckat_core::fault_set::{Neighbours, Operation};

use crate::entries::unpack;
use crate::{Pool, PooledSet, Store, View};

impl<const REUSE: bool, const BOUNDS: bool, const FUSION: bool> PooledSet<REUSE, BOUNDS, FUSION> {
    /// Becomes a bitmap that has `len` words in use, with `own` added.
    #[inline(always)]
    pub(crate) fn settle_bitmap(
        &mut self,
        mut words: Box<[u32]>,
        mut len: u32,
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        len += u32::from(words[own.group as usize] == 0 && own.bits != 0);
        words[own.group as usize] |= own.bits;
        if len as usize >= pool.bitmap_from {
            return self.replace(Store::Bitmap { len, words }, pool);
        }
        let differs = self.write_entries(len as usize, pool, |out| {
            let is_used = |(_, part): &(u32, &[u32; 8])| part.iter().fold(0, |any, word| any | word) != 0;
            for (first, part) in (0..).step_by(8).zip(words.as_chunks::<8>().0).filter(is_used) {
                (first..).zip(part).for_each(|(group, &bits)| out.push(group, bits));
            }
        });
        pool.give_bitmap(words);
        differs
    }

    /// An operation with at least one bitmap among its operands.
    pub(crate) fn update_large(
        &mut self,
        operation: Operation,
        a: &Self,
        b: &Self,
        own: Neighbours,
        pool: &mut Pool<REUSE>,
    ) -> bool {
        use {Operation::*, View::*};
        let (words, len) = match (operation, a.view(), b.view()) {
            (Intersection, Entries(entries), Bitmap(bitmap)) | (Intersection, Bitmap(bitmap), Entries(entries)) => {
                return self
                    .write_entries(entries.len() + 1, pool, |out| out.filter(entries, bitmap, own, |a, b| a & b));
            }
            (Difference, Entries(entries), Bitmap(bitmap)) => {
                return self
                    .write_entries(entries.len() + 1, pool, |out| out.filter(entries, bitmap, own, |a, b| a & !b));
            }
            (_, Bitmap(bitmap), Entries(entries)) | (_, Entries(entries), Bitmap(bitmap)) => {
                let (mut words, mut len) = (pool.take_bitmap(), a.len().max(b.len()) as u32);
                words.copy_from_slice(bitmap);
                for Neighbours { group, bits } in entries.iter().copied().map(unpack) {
                    let old = words[group as usize];
                    words[group as usize] = operation.on_bits(old, bits);
                    len = len + u32::from(words[group as usize] != 0) - u32::from(old != 0);
                }
                (words, len)
            }
            (_, Bitmap(a), Bitmap(b)) => {
                let mut words = pool.take_bitmap();
                let len = match operation {
                    Union => combine_bitmaps(&mut words, a, b, |a, b| a | b),
                    Intersection => combine_bitmaps(&mut words, a, b, |a, b| a & b),
                    Difference => combine_bitmaps(&mut words, a, b, |a, b| a & !b),
                };
                (words, len)
            }
            (_, Entries(_), Entries(_)) => unreachable!("an operand is a bitmap"),
        };
        self.settle_bitmap(words, len, own, pool)
    }
}

/// Gives the number of words that are not zero.
#[inline(always)]
fn combine_bitmaps(out: &mut [u32], a: &[u32], b: &[u32], word: impl Fn(u32, u32) -> u32) -> u32 {
    out.iter_mut().zip(a).zip(b).fold(0, |len, ((out, &a), &b)| {
        *out = word(a, b);
        len + u32::from(*out != 0)
    })
}
