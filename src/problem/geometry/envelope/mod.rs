//! The lower envelope of segments: its maximal pieces of positive width, from left to right.

mod families;
mod reference;

use num_rational::BigRational;
use num_traits::Signed;

use super::case::{Case, Verdict, fields, same, solution};
use super::{BITS, Need, Task};
use crate::lang::arithmetic::wide_value;
use crate::lang::ir::WIDE_WORDS;
use crate::problem::WrongAnswer;
use crate::problem::floor;
use crate::problem::{Answer, Rows, Solution};
use reference::envelope;

/// The segment, then the numerator and denominator of each end.
const PIECE_WORDS: usize = 1 + 4 * WIDE_WORDS;

pub const TASK: Task = Task {
    name: "envelope",
    tables: &["segments"],
    rows: Rows::Segments,
    needs: &[Need::Output("envelope", "[{ segment: int, from: Fraction, to: Fraction }; ...]", PIECE_WORDS)],
    bits: BITS,
    pareto: false,
    families: &families::ALL,
    read,
    judge,
    size: Some((&["h"], |instance| Some(envelope(instance.tables[0].as_rows()).len() as u64))),
    floors: floor::READS_ALL,
};

/// Each piece's row and ends.
fn pieces(case: &Case<'_>) -> Result<Vec<(usize, BigRational, BigRational)>, WrongAnswer> {
    let piece = |(at, words): (usize, &[i64; PIECE_WORDS])| {
        let row = usize::try_from(words[0]).ok().filter(|row| *row < case.rows::<4>().len());
        let unknown = || WrongAnswer(format!("`envelope[{at}]` names segment {}, and there is none", words[0]));
        let row = row.ok_or_else(unknown)?;
        let [a, b, c, d] = [0, 1, 2, 3].map(|part| wide_value(&words[1 + part * WIDE_WORDS..][..WIDE_WORDS]));
        if !b.is_positive() || !d.is_positive() {
            return Err(WrongAnswer(format!("`envelope[{at}]` has a denominator that is not positive")));
        }
        Ok((row, BigRational::new(a, b), BigRational::new(c, d)))
    };
    case.list("envelope").iter().enumerate().map(piece).collect()
}

fn read(case: &Case<'_>) -> Result<Solution, WrongAnswer> {
    let x = |value| Answer::Coordinate { value, column: 0 };
    let piece =
        |(row, from, to)| Answer::Object(fields([("segment", Answer::Row(row)), ("from", x(from)), ("to", x(to))]));
    solution([("envelope", Answer::List(pieces(case)?.into_iter().map(piece).collect()))])
}

fn judge(case: &Case<'_>) -> Verdict {
    let (given, wanted) = (pieces(case)?, envelope(case.rows()));
    for (at, (given, wanted)) in given.iter().zip(&wanted).enumerate() {
        let wanted = (wanted.row, wanted.from.ratio(), wanted.to.ratio());
        if *given != wanted {
            let [given, wanted] = [given, &wanted].map(|(row, from, to)| format!("segment {row} from {from} to {to}"));
            return Err(format!("`envelope[{at}]` is {given}, but the reference gives {wanted}").into());
        }
    }
    same("the length of `envelope`", given.len(), wanted.len())
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use crate::problem::Judgement;

    #[test]
    fn fractions_need_not_be_reduced_but_pieces_must_be_maximal() {
        let cross = instance(&[[0, 0, 1, 1], [1, 0, 0, 1]]);
        let judge = |pieces: &[[i64; 5]]| {
            let words = |piece: &[i64; 5]| {
                [vec![piece[0]], piece[1..].iter().flat_map(|&v| [v, 0, 0, 0, 0]).collect()].concat()
            };
            judged(&TASK, &cross, &[("envelope", &pieces.iter().flat_map(words).collect::<Vec<_>>())])
        };
        assert_eq!(judge(&[[0, 0, 1, 2, 4], [1, 1, 2, 3, 3]]), Judgement::Agrees);
        assert_wrong(judge(&[[0, 0, 1, 1, 4], [0, 1, 4, 1, 2], [1, 1, 2, 1, 1]]), "gives segment 0 from 0 to 1/2");
        assert_wrong(judge(&[[0, 0, 1, 1, 2]]), "length");
        assert_wrong(judge(&[[0, 0, 0, 1, 2]]), "denominator");
    }
}
