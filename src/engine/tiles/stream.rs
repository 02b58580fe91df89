//! A tile's words and flags, wherever they lie. All of the engine's raw memory access is here.
//!
//! A result often lies where an operand does, or straight in the machine's memory, and tiles on
//! other threads use other parts of the same arrays. References cannot express that, and copying to
//! and from tiles would double the time. So these are pointers, made by `unsafe` constructors whose
//! callers vouch for the extent. Each access masks or checks its own offset.

use std::sync::atomic::{AtomicI64, Ordering};

use super::lanes::{LANES, Lanes, Words};

/// Processors in a chunk, whose flags are one word.
pub const CHUNK: usize = 64;
/// Chunks in a tile. A dozen values of a tile then fit the first cache.
pub const CHUNKS: usize = 8;
pub const TILE: usize = CHUNK * CHUNKS;

pub type Flags = [u64; CHUNKS];

/// A word for each processor of a tile, one word for all of them, or their flags.
#[derive(Clone, Copy, PartialEq)]
pub struct Stream {
    start: *mut i64,
    /// The bits of a processor's number that make an offset: none if all have one word.
    reach: usize,
}

// SAFETY: it is an address; `Stream::words` says who may use it.
unsafe impl Send for Stream {}

impl Stream {
    /// # Safety
    /// While the stream is in use, `TILE` words from `start` must be allocated, and no other thread
    /// may write them, nor read them if this one writes.
    pub unsafe fn words(start: *mut i64) -> Self {
        Stream { start, reach: TILE - 1 }
    }

    /// One word repeated for a chunk, or a tile's flags.
    ///
    /// # Safety
    /// As for `words`, with `CHUNK` words.
    pub unsafe fn short(start: *mut i64) -> Self {
        Stream { start, reach: 0 }
    }

    pub fn is_uniform(self) -> bool {
        self.reach == 0
    }

    /// The 64 words of one chunk, as a stream of eight vectors.
    #[inline(always)]
    pub fn chunk(self, chunk: usize) -> Chunk {
        // SAFETY: the offset is at most `reach`.
        Chunk { start: unsafe { self.start.add((chunk * CHUNK) & self.reach) } }
    }

    #[inline(always)]
    pub fn get(self, lane: usize) -> i64 {
        // SAFETY: the offset is at most `reach`.
        unsafe { self.start.add(lane & self.reach).read() }
    }

    #[inline(always)]
    pub fn set(self, lane: usize, word: i64) {
        // SAFETY: the offset is at most `reach`.
        unsafe { self.start.add(lane & self.reach).write(word) }
    }

    /// Flags are moved word by word. A processor stalls if it reads one word of a vector that it has
    /// just stored, and `volatile` keeps the compiler from making one.
    #[inline(always)]
    pub fn flags(self) -> Flags {
        // SAFETY: every stream has at least `CHUNK` words.
        std::array::from_fn(|chunk| unsafe { self.start.add(chunk).read_volatile() } as u64)
    }

    #[inline(always)]
    pub fn set_flags(self, flags: Flags) {
        // SAFETY: as for `flags`.
        (0..CHUNKS).for_each(|chunk| unsafe { self.start.add(chunk).write_volatile(flags[chunk] as i64) });
    }

    #[inline(always)]
    pub fn fill_chunk(self, word: i64) {
        // SAFETY: as for `flags`.
        unsafe { self.start.cast::<[i64; CHUNK]>().write([word; CHUNK]) }
    }
}

#[derive(Clone, Copy)]
pub struct Chunk {
    start: *mut i64,
}

/// Vectors in a chunk.
pub const VECTORS: usize = CHUNK / LANES;

impl Chunk {
    #[inline(always)]
    pub fn load<L: Lanes>(self, vector: usize) -> L {
        // SAFETY: a chunk has `VECTORS` vectors.
        L::new(unsafe { self.start.add(vector % VECTORS * LANES).cast::<Words>().read() })
    }

    #[inline(always)]
    pub fn store<L: Lanes>(self, vector: usize, lanes: L) {
        // SAFETY: as for `load`.
        unsafe { self.start.add(vector % VECTORS * LANES).cast::<Words>().write(lanes.words()) }
    }
}

/// Storage that the threads share during a piece.
#[derive(Clone, Copy)]
pub struct Shared {
    start: *mut i64,
    length: usize,
}

// SAFETY: `Shared::new` says how threads may use it.
unsafe impl Send for Shared {}
unsafe impl Sync for Shared {}

impl Shared {
    /// # Safety
    /// The words must stay allocated while this, or anything made from it, is in use. A word that
    /// one thread writes meanwhile, another may touch only through `get` and `set`.
    pub unsafe fn new(start: *mut i64, length: usize) -> Self {
        Shared { start, length }
    }

    pub fn len(self) -> usize {
        self.length
    }

    /// The `length` words from `start` on, if they are all there.
    #[inline(always)]
    pub fn part(self, start: i64, length: usize) -> Option<Shared> {
        let start = usize::try_from(start).ok().filter(|start| start + length <= self.length)?;
        // SAFETY: that lies within this.
        Some(Shared { start: unsafe { self.start.add(start) }, length })
    }

    #[inline(always)]
    pub fn tile(self, start: i64) -> Option<Stream> {
        // SAFETY: the extent is checked, and `new` vouches for the threads.
        self.part(start, TILE).map(|part| unsafe { Stream::words(part.start) })
    }

    #[inline(always)]
    pub fn short(self, start: i64) -> Option<Stream> {
        // SAFETY: as for `tile`.
        self.part(start, CHUNK).map(|part| unsafe { Stream::short(part.start) })
    }

    #[inline(always)]
    pub fn chunk(self, start: i64) -> Option<Chunk> {
        self.part(start, CHUNK).map(|part| Chunk { start: part.start })
    }

    pub fn copy_within(self, from: usize, to: usize, length: usize) {
        assert!(from.max(to) + length <= self.length);
        // SAFETY: both ranges lie within this.
        unsafe { self.start.add(from).copy_to(self.start.add(to), length) }
    }

    #[inline(always)]
    fn word(&self, index: i64) -> Option<&AtomicI64> {
        // SAFETY: the index is checked. A program that breaks a rule can make two threads meet here
        // before it is found out, so the access is atomic, which costs nothing.
        ((index as usize) < self.length).then(|| unsafe { AtomicI64::from_ptr(self.start.add(index as usize)) })
    }

    #[inline(always)]
    pub fn get(self, index: i64) -> Option<i64> {
        self.word(index).map(|word| word.load(Ordering::Relaxed))
    }

    #[inline(always)]
    pub fn set(self, index: i64, value: i64) -> Option<()> {
        self.word(index).map(|word| word.store(value, Ordering::Relaxed))
    }
}
