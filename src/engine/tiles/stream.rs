//! A tile's words and flags, wherever they lie. All of the engine's raw memory access is here.
//!
//! A result often lies where an operand does, or straight in the machine's memory, and tiles on
//! other threads use other parts of the same arrays. References cannot express that, and copying to
//! and from tiles would double the time. So these are pointers, which all come from `Shared::new`, whose
//! caller vouches for the threads. Each has the lifetime of its storage, and each access masks or checks its own offset.

use std::hint::black_box;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicI64, Ordering};

use super::lanes::{LANES, Lanes, Words};

/// Processors in a chunk, whose flags are one word.
pub const CHUNK: usize = 64;
/// Chunks in a tile, whose flags are one vector. A dozen values of a tile then fit the first cache.
pub const CHUNKS: usize = LANES;
pub const TILE: usize = CHUNK * CHUNKS;

/// The numbers of the bits that are set, ascending.
pub fn set_bits(word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|rest| *rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// The storage that a pointer borrows, and may write.
type Storage<'a> = PhantomData<&'a [AtomicI64]>;

/// A word for each processor of a tile, one word for all of them, or their flags.
///
/// At least `CHUNK` words lie from `start` on, and `TILE` if it reaches that far. Flags use the first `CHUNKS` of them,
/// and the rest are other tiles' flags.
#[derive(Clone, Copy, PartialEq)]
pub struct Stream<'a> {
    start: *mut i64,
    /// The bits of a processor's number that make an offset: none if all have one word.
    reach: usize,
    storage: Storage<'a>,
}

// SAFETY: it may go wherever the `Shared` that it was made from may.
unsafe impl Send for Stream<'_> {}

impl<'a> Stream<'a> {
    pub fn is_uniform(self) -> bool {
        self.reach == 0
    }

    /// The same stream, unless it is uniform. The compiler then knows that it is not, and finds its chunks faster.
    #[inline(always)]
    pub fn whole(self) -> Option<Stream<'a>> {
        (self.reach == TILE - 1).then_some(Stream { reach: TILE - 1, ..self })
    }

    /// The 64 words of one chunk, as a stream of eight vectors.
    #[inline(always)]
    pub fn chunk(self, chunk: usize) -> Chunk<'a> {
        // SAFETY: the offset is at most `reach`.
        Chunk { start: unsafe { self.start.add((chunk * CHUNK) & self.reach) }, storage: self.storage }
    }

    /// The first processor's word, which is everyone's if the stream is uniform.
    #[inline(always)]
    pub fn first(self) -> i64 {
        self.chunk(0).get(0)
    }

    /// One chunk's flags.
    #[inline(always)]
    pub fn flags(self, chunk: usize) -> u64 {
        // SAFETY: every stream has at least `CHUNK` words.
        unsafe { self.start.add(chunk % CHUNKS).read() as u64 }
    }

    /// The flags of all chunks, one in each lane.
    #[inline(always)]
    pub fn all_flags<L: Lanes>(self) -> L {
        self.chunk(0).load(0)
    }

    #[inline(always)]
    pub fn set_all_flags<L: Lanes>(self, flags: L) {
        self.chunk(0).store(0, flags);
    }

    #[inline(always)]
    pub fn fill_chunk(self, word: i64) {
        // SAFETY: as for `flags`.
        unsafe { self.start.cast::<[i64; CHUNK]>().write([word; CHUNK]) }
    }
}

#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    start: *mut i64,
    storage: Storage<'a>,
}

/// Vectors in a chunk.
pub const VECTORS: usize = CHUNK / LANES;

impl Chunk<'_> {
    #[inline(always)]
    pub fn get(self, lane: usize) -> i64 {
        // SAFETY: a chunk has `CHUNK` words.
        unsafe { self.start.add(lane % CHUNK).read() }
    }

    #[inline(always)]
    pub fn set(self, lane: usize, word: i64) {
        // SAFETY: as for `get`.
        unsafe { self.start.add(lane % CHUNK).write(word) }
    }

    #[inline(always)]
    pub fn load<L: Lanes>(self, vector: usize) -> L {
        // SAFETY: a chunk has `VECTORS` vectors.
        L::new(unsafe { self.start.add(vector % VECTORS * LANES).cast::<Words>().read() })
    }

    #[inline(always)]
    pub fn load_all<L: Lanes>(self) -> [L; VECTORS] {
        let mut vectors = [L::splat(0); VECTORS];
        for (vector, lanes) in vectors.iter_mut().enumerate() {
            *lanes = self.load(vector);
        }
        vectors
    }

    #[inline(always)]
    pub fn store_all<L: Lanes>(self, vectors: [L; VECTORS]) {
        for (vector, lanes) in vectors.iter().enumerate() {
            self.store(vector, *lanes);
        }
    }

    #[inline(always)]
    pub fn store<L: Lanes>(self, vector: usize, lanes: L) {
        // SAFETY: as for `load`.
        unsafe { self.start.add(vector % VECTORS * LANES).cast::<Words>().write(lanes.words()) }
    }
}

/// Storage that the threads share during a piece.
#[derive(Clone, Copy)]
pub struct Shared<'a> {
    start: *mut i64,
    length: usize,
    storage: Storage<'a>,
}

// SAFETY: `Shared::new` says how threads may use it.
unsafe impl Send for Shared<'_> {}
unsafe impl Sync for Shared<'_> {}

impl<'a> Shared<'a> {
    /// # Safety
    /// Two threads may touch one word through this, or anything made from it, only if both read it, or if both go
    /// through `get` and `set`. That counts idle processors' words too, where a whole chunk is moved.
    pub unsafe fn new(words: &'a mut [i64]) -> Self {
        // On some 32-bit hosts an atomic word needs more alignment than a plain one.
        assert!(words.as_ptr().cast::<AtomicI64>().is_aligned() || words.is_empty());
        Shared { start: words.as_mut_ptr(), length: words.len(), storage: PhantomData }
    }

    pub fn len(self) -> usize {
        self.length
    }

    /// The `length` words from `start` on, if they are all there.
    #[inline(always)]
    pub fn part(self, start: i64, length: usize) -> Option<Shared<'a>> {
        let last_start = self.length.checked_sub(length)?;
        // SAFETY: that lies within this. A negative start counts as a huge one.
        (start as u64 <= last_start as u64).then(|| Shared {
            start: unsafe { self.start.add(start as usize) },
            length,
            ..self
        })
    }

    #[inline(always)]
    pub fn tile(self, start: i64) -> Option<Stream<'a>> {
        self.part(start, TILE).map(|part| Stream { start: part.start, reach: TILE - 1, storage: self.storage })
    }

    /// One word repeated for a chunk, or a tile's flags.
    #[inline(always)]
    pub fn short(self, start: i64) -> Option<Stream<'a>> {
        self.part(start, CHUNK).map(|part| Stream { start: part.start, reach: 0, storage: self.storage })
    }

    #[inline(always)]
    pub fn chunk(self, start: i64) -> Option<Chunk<'a>> {
        self.part(start, CHUNK).map(|part| Chunk { start: part.start, storage: self.storage })
    }

    pub fn copy_within(self, from: usize, to: usize, length: usize) {
        assert!(length <= self.length && from.max(to) <= self.length - length);
        // SAFETY: both ranges lie within this.
        unsafe { self.start.add(from).copy_to(self.start.add(to), length) }
    }

    #[inline(always)]
    fn word(&self, index: i64) -> Option<&AtomicI64> {
        // SAFETY: the index is checked.
        ((index as u64) < self.length as u64).then(|| unsafe { self.unchecked(index) })
    }

    /// A program that breaks a rule can make two threads meet at a word before it is found out. So the access is atomic,
    /// which costs nothing.
    ///
    /// # Safety
    /// The index lies in this.
    #[inline(always)]
    unsafe fn unchecked(&self, index: i64) -> &AtomicI64 {
        unsafe { AtomicI64::from_ptr(self.start.add(index as usize)) }
    }

    #[inline(always)]
    pub fn get(self, index: i64) -> Option<i64> {
        self.word(index).map(|word| word.load(Ordering::Relaxed))
    }

    /// A chunk's addresses, if they are all here. One test for all takes half the time of one for each.
    #[inline(always)]
    fn checked<L: Lanes>(self, vectors: [L; VECTORS]) -> Option<[Words; VECTORS]> {
        let (last, mut outside) = (L::splat(self.length as i64 - 1), L::splat(0));
        let mut addresses = [[0; LANES]; VECTORS];
        for (words, vector) in addresses.iter_mut().zip(vectors) {
            (*words, outside) = (vector.words(), outside.or(vector).or(last.sub(vector)));
        }
        (outside.less(L::splat(0)) == 0).then_some(addresses)
    }

    /// `black_box` keeps the compiler from taking each address out of its vector, which is slower than reading it.
    #[inline(always)]
    pub fn gather<L: Lanes>(self, addresses: [L; VECTORS], out: Chunk) -> Option<()> {
        for (lane, address) in black_box(&self.checked(addresses)?).as_flattened().iter().enumerate() {
            // SAFETY: the address was checked.
            out.set(lane, unsafe { self.unchecked(*address) }.load(Ordering::Relaxed));
        }
        Some(())
    }

    #[inline(always)]
    pub fn scatter<L: Lanes>(self, addresses: [L; VECTORS], values: Chunk) -> Option<()> {
        for (lane, address) in black_box(&self.checked(addresses)?).as_flattened().iter().enumerate() {
            // SAFETY: as for `gather`.
            unsafe { self.unchecked(*address) }.store(values.get(lane), Ordering::Relaxed);
        }
        Some(())
    }

    /// A chunk's words at `start`, `start + stride` and so on, if they are all here.
    #[inline(always)]
    pub fn strided(&self, start: i64, stride: i64) -> Option<impl Iterator<Item = &AtomicI64>> {
        self.word(start).and(self.word(stride.checked_mul(CHUNK as i64 - 1)?.checked_add(start)?))?;
        // SAFETY: each lies between those two.
        Some((0..CHUNK as i64).map(move |lane| unsafe { self.unchecked(start + stride * lane) }))
    }

    /// Asks for a word that will soon be touched.
    #[inline(always)]
    pub fn prefetch(self, index: i64) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: this is only a hint, whatever the address.
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch(self.start.wrapping_offset(index as isize).cast(), _MM_HINT_T0);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = index;
    }

    #[inline(always)]
    pub fn set(self, index: i64, value: i64) -> Option<()> {
        self.word(index).map(|word| word.store(value, Ordering::Relaxed))
    }
}
