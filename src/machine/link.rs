//! Links: whose word each processor gets.

/// A machine's processors, numbered row after row. Any machine but a mesh is one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub rows: u64,
    pub columns: u64,
}

impl Grid {
    pub fn processors(self) -> u64 {
        self.rows * self.columns
    }
}

/// The way from each processor to the neighbour that it hears from: one row or one column, in either direction.
///
/// ```text
/// 0 1 2 3     `north` is one row up. Processor 6 gets the word of processor 2, at distance −4.
/// 4 5 6 7     Processors 0 to 3 are its edge: they have no such neighbour, and get the `edge` value.
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// The built-in function that uses it.
    pub name: &'static str,
    pub down: i64,
    pub right: i64,
}

impl Link {
    /// The processor whose word `id` gets. This defines the link; the rest follows from it.
    pub fn neighbour(self, grid: Grid, id: u64) -> Option<u64> {
        let row = (id / grid.columns).checked_add_signed(self.down)?;
        let column = (id % grid.columns).checked_add_signed(self.right)?;
        (row < grid.rows && column < grid.columns).then(|| row * grid.columns + column)
    }

    /// The neighbour's number less the processor's own, which is the same for all that have one.
    #[inline]
    pub fn distance(self, grid: Grid) -> i64 {
        self.down * grid.columns as i64 + self.right
    }

    /// The processors that have no neighbour.
    #[inline]
    pub fn edge(self, grid: Grid) -> impl Iterator<Item = usize> {
        let (processors, columns) = (grid.processors() as usize, grid.columns as usize);
        match (self.down, self.right) {
            (-1, _) => (0..columns).step_by(1),
            (1, _) => (processors - columns..processors).step_by(1),
            (_, -1) => (0..processors).step_by(columns),
            _ => (columns - 1..processors).step_by(columns),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::Kind;

    #[test]
    fn distance_and_edge_agree_with_the_neighbours() {
        for model in Kind::ALL.map(Kind::model) {
            for grid in [1, 2, 13, 64].map(|asked| model.grid(asked).unwrap()) {
                for link in model.links {
                    let edge: Vec<_> = link.edge(grid).collect();
                    for id in 0..grid.processors() {
                        let shifted = id.checked_add_signed(link.distance(grid));
                        let wanted = shifted.filter(|_| !edge.contains(&(id as usize)));
                        assert_eq!(link.neighbour(grid, id), wanted, "{} of {id} in {grid:?}", link.name);
                    }
                }
            }
        }
    }
}
