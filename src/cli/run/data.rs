//! A run's input, from files or generated, with all its numbers on one grid.

use super::args::{Args, Generating, Reading};
use super::files::{self, DataFile};
use super::origin::Origin;
use crate::base::wording::{counted, printable};
use crate::cli::compiled::Compiled;
use crate::cli::console::warn;
use crate::cli::failure::Failure;
use crate::engine::Options;
use crate::input::{Decimal, Grid, Numbers, Units, order_corners};
use crate::problem::{Family, Instance, Request, Table};

/// A power of four, so that it suits every machine.
const DEFAULT_SIZE: u64 = 64;

pub struct Data {
    pub instance: Instance,
    pub units: Units,
    pub origin: Origin,
}

impl Data {
    pub fn prepare(args: &Args, compiled: &mut Compiled, options: &Options) -> Result<Data, Failure> {
        if args.reading.bounds.is_some() && !compiled.format.boxed {
            return Err("--box is for the empty rectangle, cube and box; this program takes no box".into());
        }
        if !args.reading.minimize.is_empty() && !compiled.format.pareto {
            return Err("--minimize is for problems of dominance, such as maxima; this program solves none".into());
        }
        if args.data_files().next().is_some() { read(args, compiled) } else { generate(args, compiled, options) }
    }
}

/// The first flag that is given.
fn given<const N: usize>(flags: [(&str, bool); N]) -> Option<&str> {
    flags.into_iter().find(|(_, given)| *given).map(|(flag, _)| flag)
}

fn generate(args: &Args, compiled: &Compiled, options: &Options) -> Result<Data, Failure> {
    let Reading { columns, bounds, minimize, exact, .. } = &args.reading;
    let flags = [("--columns", !columns.is_empty()), ("--box", bounds.is_some()), ("--minimize", !minimize.is_empty())];
    if let Some(flag) = given(flags) {
        return Err(format!("{flag} applies to a file, but none is given").into());
    }
    let family = family(&args.generating, &compiled.problem.families())?;
    let n = args.generating.n.unwrap_or(DEFAULT_SIZE);
    let request = Request { family: &family, n, seed: options.seed, target: args.generating.target };
    compiled.simulator.admit(&[n], options)?;
    let mut instance = compiled.problem.generate(&compiled.simulator, request)?;

    let mut units = Units::default();
    if compiled.lengths.iter().any(Option::is_some) {
        let formats = instance.tables.iter().zip(&compiled.format.tables);
        let rows: Vec<_> =
            formats.map(|(table, (_, rows))| Numbers::generated(*rows, table.width, &table.cells)).collect();
        let lengths = compiled.lengths.iter().zip(&instance.lengths);
        let lengths: Vec<_> = lengths.map(|(given, &generated)| given.unwrap_or(generated.into())).collect();
        let bounds = instance.bounds.iter().flatten().map(|&wall| wall.into()).collect::<Vec<_>>();
        let generated = instance.generated;
        (instance, units.decimals) = onto_grid(&rows.iter().collect::<Vec<_>>(), &bounds, &lengths, compiled, *exact)?;
        instance.generated = generated;
    }
    let origin =
        if instance.tables.is_empty() { Origin::Nothing } else { Origin::Generated { family, seed: options.seed } };
    Ok(Data { instance, units, origin })
}

/// The family that is asked for, or else the first that can do what is asked.
fn family(asked: &Generating, families: &[Family]) -> Result<String, String> {
    let (able, unable): (Vec<_>, Vec<_>) =
        families.iter().partition(|family| asked.target.is_none() || family.steers.is_some());
    let able: Vec<_> = able.iter().map(|family| family.name.as_str()).collect();
    match &asked.family {
        _ if able.is_empty() => {
            Err("--target steers a size such as h or s, but no family of this problem can".to_owned())
        }
        Some(name) if unable.iter().any(|family| family.name == *name) => {
            Err(format!("--target cannot steer the family `{name}`; it can steer {}", able.join(", ")))
        }
        Some(name) => Ok(name.clone()),
        None => Ok(able[0].to_owned()),
    }
}

fn read(args: &Args, compiled: &mut Compiled) -> Result<Data, Failure> {
    let asked = &args.generating;
    let flags =
        [("--n", asked.n.is_some()), ("--family", asked.family.is_some()), ("--target", asked.target.is_some())];
    if let Some(flag) = given(flags) {
        return Err(format!("{flag} describes an input to generate, but a file is given; leave out one of them").into());
    }
    let needed =
        |(value, name): (&Option<Decimal>, &&str)| value.ok_or(format!("give the {name}: `--set {name}=VALUE`"));
    let lengths = compiled.lengths.iter().zip(&compiled.format.lengths).map(needed).collect::<Result<Vec<_>, _>>()?;
    let files = files::read(args, compiled)?;
    let first = &files[0];
    let bounds =
        args.reading.bounds.as_deref().map_or(Ok(Vec::new()), |text| corners(text, first.numbers.dimension()))?;
    let negated = minimized(&args.reading.minimize, &first.numbers)?;

    let rows: Vec<_> = files.iter().map(|file| &file.numbers).collect();
    let (mut instance, decimals) = onto_grid(&rows, &bounds, &lengths, compiled, args.reading.exact)?;
    let columns = first.numbers.names().unwrap_or_default();
    let units = Units { decimals, negated, skipped: first.numbers.skipped.clone(), columns };
    let table = &mut instance.tables[0];
    for &column in &units.negated {
        table.cells.iter_mut().skip(column).step_by(table.width).for_each(|cell| *cell = -*cell);
    }
    match &instance.bounds {
        Some(bounds) => check_inside(first, &table.cells, bounds, &units)?,
        None if compiled.format.boxed => instance.bounds = Some(bounding_box(&first.numbers, &table.cells)),
        None => {}
    }
    Ok(Data { instance, units, origin: Origin::files(files) })
}

/// The instance, and the decimals of its grid. `bounds` is empty if no box is given.
fn onto_grid(
    rows: &[&Numbers],
    bounds: &[Decimal],
    lengths: &[Decimal],
    compiled: &Compiled,
    exact: bool,
) -> Result<(Instance, i32), String> {
    let all = rows.iter().flat_map(|numbers| numbers.coordinates()).chain(bounds.iter().chain(lengths).copied());
    let grid = Grid::fit(all, compiled.format.bits);
    if let Some(largest) = grid.largest.filter(|_| grid.rounded > 0) {
        let (numbers, unit, bits) = (counted(grid.rounded, "number"), -grid.decimals, compiled.format.bits);
        let reason = format!("on a finer grid, {largest} would need more than {bits} bits and a sign");
        if exact {
            return Err(format!("--exact refuses to round {numbers} to multiples of 1e{unit}; {reason}"));
        }
        warn(format_args!("rounded {numbers} to multiples of 1e{unit}; {reason}"));
    }
    let place = |numbers: &[Decimal]| numbers.iter().map(|&number| grid.place(number)).collect::<Vec<_>>();
    let tables = rows.iter().map(|numbers| Table { width: numbers.width(), cells: numbers.cells(&grid) }).collect();
    let mut bounds = place(bounds);
    order_corners(&mut bounds);
    let bounds = (!bounds.is_empty()).then_some(bounds);
    Ok((Instance { tables, bounds, lengths: place(lengths), ..Instance::default() }, grid.decimals))
}

fn corners(text: &str, dimension: usize) -> Result<Vec<Decimal>, String> {
    let numbers =
        text.split(',').map(str::parse).collect::<Result<Vec<_>, _>>().map_err(|why| format!("--box: {why}"))?;
    if numbers.len() != 2 * dimension {
        let shape = if dimension == 2 { "X0,Y0,X1,Y1" } else { "X0,Y0,Z0,X1,Y1,Z1" };
        return Err(format!("--box has {}, but this problem needs {shape}", counted(numbers.len(), "number")));
    }
    Ok(numbers)
}

/// The places in a row of the columns that `--minimize` names.
fn minimized(asked: &[String], numbers: &Numbers) -> Result<Vec<usize>, String> {
    let position = |name: &String| {
        let unknown =
            || format!("--minimize: `{}` is not one of the columns read, {}", printable(name), numbers.labels());
        numbers.position(name.trim()).ok_or_else(unknown)
    };
    let positions = asked.iter().map(position).collect::<Result<std::collections::BTreeSet<_>, _>>()?;
    Ok(positions.into_iter().collect())
}

fn bounding_box(numbers: &Numbers, cells: &[i64]) -> Vec<i64> {
    let along = |axis: usize| numbers.points(cells).map(move |(_, point)| point[axis]);
    let axes = || (0..numbers.dimension()).map(along);
    axes().map(Iterator::min).chain(axes().map(Iterator::max)).map(Option::unwrap_or_default).collect()
}

fn check_inside(file: &DataFile, cells: &[i64], bounds: &[i64], units: &Units) -> Result<(), String> {
    let (lower, upper) = bounds.split_at(bounds.len() / 2);
    let is_outside = |point: &[i64]| (0..point.len()).any(|axis| !(lower[axis]..=upper[axis]).contains(&point[axis]));
    let mut outside = file.numbers.points(cells).filter(|(_, point)| is_outside(point));
    let Some((row, point)) = outside.next() else { return Ok(()) };
    let show = |point: &[i64]| {
        let coordinate = |&value: &i64| units.measure(&num_bigint::BigInt::from(value).into(), 1);
        format!("({})", point.iter().map(coordinate).collect::<Vec<_>>().join(", "))
    };
    let others = match outside.count() {
        0 => String::new(),
        more => format!(", like {}", counted(more, "later point")),
    };
    let (line, point, lower, upper) = (file.numbers.lines[row], show(point), show(lower), show(upper));
    Err(format!("{}: line {line}: the point {point} is outside the box from {lower} to {upper}{others}", file.name))
}
