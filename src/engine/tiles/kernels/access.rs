//! A tile's reads and writes of memory, with the machine's rules.

use std::sync::atomic::Ordering::Relaxed;

use super::arithmetic::{blend_chunk, copy_chunk};
use super::links::exchange_chunk;
use super::{ascending, byte, flags, for_bits, for_chunks, for_lanes};
use crate::engine::tiles::lanes::{LANES, Lanes};
use crate::engine::tiles::plan::piece::{Access, Affine, Pattern, Rule};
use crate::engine::tiles::stream::{CHUNK, Chunk, Shared, Stream, TILE, VECTORS};
use crate::engine::tiles::touched::Touched;

/// With no more active processors than this in a chunk, it is quicker to touch only their lines of the cache.
const FEW: u32 = 4;

/// One array, field after field.
#[derive(Clone, Copy)]
pub struct Array<'a> {
    pub words: Shared<'a>,
    pub length: usize,
}

/// The addresses of a tile.
#[derive(Clone, Copy)]
pub(super) enum Addresses<'a> {
    /// In terms of a processor's number in the tile.
    Affine(Affine<i64>),
    /// That number with some bits turned over.
    Xor(i64),
    Given(Stream<'a>),
}

/// One instruction's access by one tile.
pub struct Visit<'a> {
    pub access: &'a Access,
    /// The words that the addresses lead into.
    pub(super) target: Shared<'a>,
    pub(super) mask: Stream<'a>,
    pub(super) addresses: Addresses<'a>,
}

impl<'a> Visit<'a> {
    /// `first` is the number of the tile's first processor.
    #[inline(always)]
    pub fn new(
        access: &'a Access,
        array: Array<'a>,
        scalars: &[i64],
        [mask, given]: [Stream<'a>; 2],
        first: i64,
    ) -> Option<Self> {
        let target = match access.field {
            Some(field) => array.words.part(scalars[field as usize].checked_mul(array.length as i64)?, array.length)?,
            None => array.words,
        };
        let addresses = match access.pattern {
            Pattern::Affine(form) => {
                let Affine { stride, offset } = form.in_scalars(scalars);
                Addresses::Affine(Affine { stride, offset: stride * first + offset })
            }
            Pattern::IdXor(bits) => Addresses::Xor(first ^ scalars[bits as usize]),
            Pattern::Given => Addresses::Given(given),
        };
        Some(Visit { access, target, mask, addresses })
    }

    /// The tile's words where they lie, if they lie in order and will stay.
    #[inline(always)]
    pub fn in_place<L: Lanes>(&self) -> Option<Stream<'a>> {
        let is_sparse = self.mask.all_flags::<L>().equal(L::splat(-1)) == 0
            && flags::count(self.mask) <= u64::from(FEW * self.mask.all_flags::<L>().nonzero().count_ones());
        match self.addresses {
            _ if self.access.is_stored_later || is_sparse => None,
            Addresses::Affine(Affine { stride: 1, offset }) => self.target.tile(offset),
            Addresses::Xor(start) if start % TILE as i64 == 0 => self.target.tile(start),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn load<L: Lanes>(&self, out: Stream, sets: &mut [Touched]) -> Option<()> {
        let target = self.target;
        match self.addresses {
            Addresses::Affine(form) => for_chunks!(self.mask, |chunk, active| {
                let (out, start) = (out.chunk(chunk), at(form, chunk * CHUNK));
                if let Some(source) = target.chunk(start).filter(|_| form.stride == 1 && active.count_ones() > FEW) {
                    copy_chunk::<L>(out, source);
                } else if let Some(words) = target.strided(start, form.stride).filter(|_| active == u64::MAX) {
                    words.enumerate().for_each(|(lane, word)| out.set(lane, word.load(Relaxed)));
                } else {
                    for_bits!(active, |lane| { out.set(lane, target.get(at(form, chunk * CHUNK + lane))?) });
                }
            }),
            Addresses::Xor(bits) => for_chunks!(self.mask, |chunk, active| {
                let (out, bits) = (out.chunk(chunk), bits ^ (chunk * CHUNK) as i64);
                match target.chunk(bits & -(CHUNK as i64)) {
                    Some(source) => exchange_chunk::<L>(out, source, bits as usize % CHUNK),
                    None => for_bits!(active, |lane| { out.set(lane, target.get(bits ^ lane as i64)?) }),
                }
            }),
            Addresses::Given(given) => self.gather::<L>(out, given, self.claims(sets))?,
        }
        Some(())
    }

    #[inline(always)]
    fn gather<L: Lanes>(&self, out: Stream, given: Stream, mut claims: Option<&mut Touched>) -> Option<()> {
        let (target, mut scattered) = (self.target, 0u8);
        for_chunks!(self.mask, |chunk, active| {
            let (out, given) = (out.chunk(chunk), given.chunk(chunk));
            // The words between and beside those of the active processors may be another thread's to write.
            if (!self.access.is_stored || active == u64::MAX)
                && let Some(start) = start_of_run::<L>(given, active, 1)
                && let Some(source) = target.chunk(start)
            {
                claims.as_mut().is_none_or(|set| set.insert_run(start as usize, active)).then_some(())?;
                copy_chunk::<L>(out, source);
            } else if let Some(set) = &mut claims {
                claim(set, target, given, active)?;
                scattered |= 1 << chunk;
            } else if let Some(address) = start_of_run::<L>(given, active, 0) {
                out.store_all([L::splat(target.get(address)?); VECTORS]);
            } else {
                scattered |= 1 << chunk;
            }
        });
        for_bits!(scattered, |chunk| {
            let (out, given) = (out.chunk(chunk), given.chunk(chunk));
            match self.mask.flags(chunk) {
                u64::MAX => target.gather(given.load_all::<L>(), out)?,
                active => for_bits!(active, |lane| { out.set(lane, target.get(given.get(lane))?) }),
            }
        });
        Some(())
    }

    /// A store that needs no winner. If the tile `is_alone`, no other thread is at work.
    #[inline(always)]
    pub fn store<L: Lanes>(&self, values: Stream, sets: &mut [Touched], is_alone: bool) -> Option<()> {
        let target = self.target;
        match self.addresses {
            Addresses::Affine(form) => for_chunks!(self.mask, |chunk, active| {
                let (values, start) = (values.chunk(chunk), at(form, chunk * CHUNK));
                if let Some(words) = target.chunk(start).filter(|_| form.stride == 1 && active.count_ones() > FEW) {
                    store_run::<L>(words, values, active);
                } else if let Some(words) = target.strided(start, form.stride).filter(|_| active == u64::MAX) {
                    words.enumerate().for_each(|(lane, word)| word.store(values.get(lane), Relaxed));
                } else {
                    for_bits!(active, |lane| { target.set(at(form, chunk * CHUNK + lane), values.get(lane))? });
                }
            }),
            Addresses::Given(given) => self.scatter::<L>(values, given, self.claims(sets), is_alone)?,
            Addresses::Xor(_) => unreachable!("only reads have this pattern"),
        }
        Some(())
    }

    #[inline(always)]
    fn scatter<L: Lanes>(
        &self,
        values: Stream,
        given: Stream,
        mut claims: Option<&mut Touched>,
        is_alone: bool,
    ) -> Option<()> {
        let (target, mut scattered) = (self.target, 0u8);
        for_chunks!(self.mask, |chunk, active| {
            let given = given.chunk(chunk);
            if is_alone
                && let Some(start) = start_of_run::<L>(given, active, 1)
                && let Some(words) = target.chunk(start)
            {
                claims.as_mut().is_none_or(|set| set.insert_run(start as usize, active)).then_some(())?;
                store_run::<L>(words, values.chunk(chunk), active);
                continue;
            }
            match &mut claims {
                Some(set) => claim(set, target, given, active)?,
                None => prefetch(target, given, active),
            }
            scattered |= 1 << chunk;
        });
        for_bits!(scattered, |chunk| {
            let (given, values) = (given.chunk(chunk), values.chunk(chunk));
            match self.mask.flags(chunk) {
                u64::MAX => target.scatter(given.load_all::<L>(), values)?,
                active => for_bits!(active, |lane| { target.set(given.get(lane), values.get(lane))? }),
            }
        });
        Some(())
    }

    /// The set that the addresses must be new to, made ready for them.
    #[inline(always)]
    fn claims<'s>(&self, sets: &'s mut [Touched]) -> Option<&'s mut Touched> {
        let Rule::Exclusive(set) = self.access.rule else { return None };
        sets[set].expect(self.target.len(), flags::count(self.mask) as usize);
        Some(&mut sets[set])
    }
}

/// The address of a chunk's first processor, if those of its active ones go up from there by `stride`, which is 0 or 1.
#[inline(always)]
fn start_of_run<L: Lanes>(given: Chunk, active: u64, stride: i64) -> Option<i64> {
    let (lowest, highest) = (active.trailing_zeros() as usize, active.ilog2() as usize);
    let start = given.get(lowest).wrapping_sub(stride * lowest as i64);
    if given.get(highest) != start.wrapping_add(stride * highest as i64) {
        return None;
    }
    let (mut expected, mut differing) = (if stride == 0 { L::splat(start) } else { ascending(start) }, L::splat(0));
    for vector in 0..VECTORS {
        differing = L::blend(byte(active, vector), differing.or(expected.xor(given.load(vector))), differing);
        expected = expected.add(L::splat(stride * LANES as i64));
    }
    differing.is_zero().then_some(start)
}

/// The address of a processor of the tile, which means nothing if there is no such processor.
#[inline(always)]
fn at(form: Affine<i64>, lane: usize) -> i64 {
    form.offset.wrapping_add(form.stride.wrapping_mul(lane as i64))
}

/// Idle processors' words are written back, so they must be no other thread's.
#[inline(always)]
fn store_run<L: Lanes>(words: Chunk, values: Chunk, active: u64) {
    if active == u64::MAX { copy_chunk::<L>(words, values) } else { blend_chunk::<L>(words, active, values, words) }
}

/// Stores wait for their lines one after another, but these requests overlap.
#[inline(always)]
pub(super) fn prefetch(target: Shared, given: Chunk, active: u64) {
    for_lanes!(active, |lane| { target.prefetch(given.get(lane)) });
}

/// Puts the addresses into `set`, where they must be new.
#[inline(always)]
fn claim(set: &mut Touched, target: Shared, given: Chunk, active: u64) -> Option<()> {
    let (bits, mut met) = (set.bits(given, active), 0);
    for_lanes!(active, |lane| {
        let address = given.get(lane);
        target.prefetch(address);
        let (word, bit) =
            (bits.get_mut(usize::try_from(address as u64 / CHUNK as u64).ok()?)?, 1 << (address as usize % CHUNK));
        met |= *word & bit;
        *word |= bit;
    });
    (met == 0).then_some(())
}
