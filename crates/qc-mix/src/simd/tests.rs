//! Checks that each backend agrees with the portable one on every operation.

use proptest::prelude::*;

use super::backend::Backend;
use super::halves::{Baseline, Halves};
use super::ops::{Job, Lookup, Row, Simd};

#[derive(Clone, Copy)]
struct AllOperations(Row, Row);

impl Job for AllOperations {
    type Output = (Vec<Row>, i32, usize);

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let (left, right, scalar) = (simd.load(self.0), simd.load(self.1), self.1.0[0]);
        let square =
            std::array::from_fn(|row| simd.load(Row(self.0.0.map(|value| value.rotate_left(row as u32)))));
        let vectors = [
            simd.first_only(scalar as u16),
            simd.first_half(left),
            simd.second_four(left),
            simd.add(left, right),
            simd.sub(left, right),
            simd.add_wrapping(left, right),
            simd.greater(left, right),
            simd.equal(left, right),
            simd.select(simd.greater(left, right), right, left),
            simd.min(left, right),
            simd.max(left, right),
            simd.scale(left, right),
            simd.shift_left::<5>(left),
            simd.shift_right(left, scalar as u8 % 16),
            simd.shift_right_each(simd.and(left, simd.splat(i16::MAX)), simd.and(right, simd.splat(15))),
            simd.max_across(left),
            simd.running_sum(left),
            simd.look_up(&Lookup::new(self.0.0), simd.and(right, simd.splat(15))),
        ];
        (
            vectors.into_iter().chain(simd.transpose(square)).map(|vector| simd.store(vector)).collect(),
            simd.dot([left, right], [right, right]),
            simd.first_above(left, scalar),
        )
    }
}

fn row() -> impl Strategy<Value = Row> {
    proptest::array::uniform16(prop_oneof![4 => any::<i16>(), 1 => Just(i16::MIN), 1 => Just(i16::MAX)])
        .prop_map(Row)
}

proptest! {
    #[test]
    fn every_operation_agrees_with_the_portable_backend(left in row(), right in row()) {
        let job = AllOperations(left, right);
        let expected = Backend::Portable.run(job);
        prop_assert_eq!(&Backend::Fastest.run(job), &expected);
        prop_assert_eq!(&Backend::Narrow.run(job), &expected);
        prop_assert_eq!(&job.run(Halves(Baseline)), &expected);
    }
}
