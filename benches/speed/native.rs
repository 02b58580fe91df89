//! The programs of `programs/` in plain Rust: one thread, and no rules, counts or overflow checks.
//! Each gives the program's one output.

fn start(n: usize) -> Vec<i64> {
    (0..n as i64).map(|id| (id * 7919 + 3) & 0xfffff).collect()
}

#[inline(always)]
fn scan(n: usize) -> i64 {
    // Going up, each sum is read before it changes, so one array does.
    let mut total = start(n);
    for reach in (0..n.next_power_of_two().ilog2()).map(|round| 1 << round) {
        for id in 0..n - reach {
            total[id] += total[id + reach];
        }
    }
    total[n / 3]
}

#[inline(always)]
fn bitonic(n: usize) -> i64 {
    let mut keys = start(n);
    for stage in 1..=n.ilog2() {
        for bit in (0..stage).rev() {
            for (number, block) in keys.chunks_exact_mut(2 << bit).enumerate() {
                let descends = number << (bit + 1) >> stage & 1 == 1;
                let (lower, upper) = block.split_at_mut(1 << bit);
                let (lesser, greater) = if descends { (upper, lower) } else { (lower, upper) };
                for (a, b) in lesser.iter_mut().zip(greater) {
                    (*a, *b) = ((*a).min(*b), (*a).max(*b));
                }
            }
        }
    }
    keys[n / 3]
}

#[inline(always)]
fn scatter(n: usize) -> i64 {
    let (mut own, mut addresses, mut mail) = (start(n), Vec::from_iter(0..n), vec![0; n]);
    for _ in 0..24 {
        addresses.iter_mut().for_each(|address| *address = (*address * 69069 + 1) & (n - 1));
        addresses.iter().zip(&own).for_each(|(address, value)| mail[*address] = *value);
        own.iter_mut().zip(&mail).for_each(|(value, received)| *value += received);
    }
    own[n / 3]
}

#[inline(always)]
fn stencil(n: usize) -> i64 {
    // Each row is followed by one zero, and rows of zeros lie above and below.
    let (side, pitch) = (n.isqrt(), n.isqrt() + 1);
    let mut grids = [vec![0; (side + 2) * pitch], vec![0; (side + 2) * pitch]];
    grids[0][pitch..]
        .chunks_mut(pitch)
        .zip(start(n).chunks(side))
        .for_each(|(row, values)| row[..side].copy_from_slice(values));
    for _ in 0..2 * side {
        let [now, next] = &mut grids;
        for first in (1..=side).map(|row| row * pitch) {
            let [own, north, south, west, east] =
                [first, first - pitch, first + pitch, first - 1, first + 1].map(|first| &now[first..first + side]);
            for (col, cell) in next[first..first + side].iter_mut().enumerate() {
                *cell = (north[col].max(east[col]) + south[col].min(west[col]) - own[col]) & 0xfffff;
            }
        }
        grids.swap(0, 1);
    }
    grids[0][pitch]
}

fn sink(heap: &mut [i64], mut hole: usize, key: i64) {
    while let Some(&first) = heap.get(2 * hole + 1) {
        let child = 2 * hole + 1 + usize::from(heap.get(2 * hole + 2).is_some_and(|second| first < *second));
        if key >= heap[child] {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = key;
}

fn heapsort(n: usize) -> i64 {
    let mut keys = start(n);
    for root in (0..n / 2).rev() {
        let key = keys[root];
        sink(&mut keys, root, key);
    }
    for last in (1..n).rev() {
        let greatest = keys[0];
        let key = std::mem::replace(&mut keys[last], greatest);
        sink(&mut keys[..last], 0, key);
    }
    keys[n / 3]
}

#[inline(always)]
fn choose(name: &str, n: usize) -> i64 {
    match name {
        "scan" => scan(n),
        "bitonic" => bitonic(n),
        "scatter" => scatter(n),
        "stencil" => stencil(n),
        _ => heapsort(n),
    }
}

/// Runs a baseline with the vector instructions that the simulator may use too.
pub fn run(name: &str, n: usize) -> i64 {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512(name: &str, n: usize) -> i64 {
            choose(name, n)
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2(name: &str, n: usize) -> i64 {
            choose(name, n)
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the host has the feature.
            return unsafe { with_avx512(name, n) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the host has the feature.
            return unsafe { with_avx2(name, n) };
        }
    }
    choose(name, n)
}
