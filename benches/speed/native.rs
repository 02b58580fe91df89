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

#[inline(always)]
fn tree(n: usize) -> i64 {
    let mut nodes = start(n);
    for again in 0..12 {
        for width in (1..=n.ilog2()).map(|level| 1 << level) {
            nodes.chunks_exact_mut(width).for_each(|block| block[0] ^= block[width / 2] + again);
        }
    }
    nodes[0]
}

#[inline(always)]
fn jump(n: usize) -> i64 {
    let mut now: Vec<(usize, i64)> = (0..n).map(|id| (id * 69069 + 1) & (n - 1)).zip(start(n)).collect();
    let mut next = now.clone();
    for _ in 0..n.ilog2() {
        for (new, &(target, least)) in next.iter_mut().zip(&now) {
            *new = (now[target].0, least.min(now[target].1 + 1));
        }
        std::mem::swap(&mut now, &mut next);
    }
    now[n / 3].1
}

#[inline(always)]
fn contest(n: usize) -> i64 {
    let mut wishes: Vec<usize> = (0..n).map(|id| (id * 7919 + 3) & (n / 8 - 1)).collect();
    let mut seats = vec![0; n / 8];
    for _ in 0..24 {
        wishes.iter().enumerate().rev().for_each(|(id, wish)| seats[*wish] = id);
        wishes.iter_mut().enumerate().for_each(|(id, wish)| *wish = (seats[*wish] * 69069 + id) & (n / 8 - 1));
    }
    wishes[n / 3] as i64
}

#[inline(always)]
fn tally(n: usize) -> i64 {
    let mut states = start(n);
    for state in &mut states {
        let mut bins = [0; 128];
        for _ in 0..4000 {
            let seen = &mut bins[(*state as usize >> 7) % 128];
            *seen += 1;
            *state = (*state * 69069 + *seen) & 0xfffff;
        }
    }
    states[n / 3]
}

#[inline(always)]
fn product(n: usize) -> i64 {
    let (side, mut sums) = (n.isqrt(), vec![0; n]);
    let (left, right): (Vec<i64>, Vec<i64>) = (0..n as i64).map(|id| ((id * 7919 + 3) & 1023, id & 255)).unzip();
    for k in 0..side {
        for (sums, factors) in sums.chunks_mut(side).zip(left.chunks(side)) {
            sums.iter_mut().zip(&right[k * side..]).for_each(|(sum, entry)| *sum += factors[k] * entry);
        }
    }
    sums[n / 3]
}

#[inline(always)]
fn butterfly(n: usize) -> i64 {
    let mut own = start(n);
    for _ in 0..16 {
        for bit in 0..n.ilog2() {
            for block in own.chunks_exact_mut(2 << bit) {
                let (lower, upper) = block.split_at_mut(1 << bit);
                for (a, b) in lower.iter_mut().zip(upper) {
                    (*a, *b) = ((*a * *a + *b) % 1_000_000_007, (*b * *b + *a) % 1_000_000_007);
                }
            }
        }
    }
    own[0]
}

#[inline(always)]
fn smooth(n: usize) -> i64 {
    let (mut from, mut to) = ([vec![0], start(n), vec![0]].concat(), vec![0; n + 2]);
    for _ in 0..1000 {
        to[1..].iter_mut().zip(from.windows(3)).for_each(|(mean, three)| *mean = (three[0] + three[1] + three[2]) / 3);
        std::mem::swap(&mut from, &mut to);
    }
    from[n / 3]
}

fn merge_sort(keys: &mut [i64], spare: &mut [i64]) {
    let middle = keys.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut keys[..middle], spare);
    merge_sort(&mut keys[middle..], spare);
    let (mut left, mut right) = (0, middle);
    for merged in &mut spare[..keys.len()] {
        if right == keys.len() || left < middle && keys[left] <= keys[right] {
            (*merged, left) = (keys[left], left + 1);
        } else {
            (*merged, right) = (keys[right], right + 1);
        }
    }
    keys.copy_from_slice(&spare[..keys.len()]);
}

fn mergesort(n: usize) -> i64 {
    let mut keys: Vec<i64> = (0..n as i64).map(|i| (i * i + 11) % 1_000_003).collect();
    merge_sort(&mut keys, &mut vec![0; n]);
    keys[n / 3]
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
        "tree" => tree(n),
        "jump" => jump(n),
        "contest" => contest(n),
        "tally" => tally(n),
        "product" => product(n),
        "butterfly" => butterfly(n),
        "smooth" => smooth(n),
        "mergesort" => mergesort(n),
        _ => heapsort(n),
    }
}

/// Runs a baseline with the vector instructions that the simulator may use too.
pub fn run(name: &str, n: usize) -> i64 {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx512f,avx512dq")]
        fn with_avx512(name: &str, n: usize) -> i64 {
            choose(name, n)
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2(name: &str, n: usize) -> i64 {
            choose(name, n)
        }
        if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq") {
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
