//! Cubic Bézier curves: every edge and arrow is one.

use emath::{Pos2, Rect, Vec2};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve(pub [Pos2; 4]);

impl Curve {
    /// An arc whose middle lies `bend` to the left of the straight way.
    pub fn bent(from: Pos2, to: Pos2, bend: f32) -> Self {
        let lift = (to - from).normalized().rot90() * bend * 4.0 / 3.0;
        Self([
            from,
            from.lerp(to, 0.25) + lift,
            from.lerp(to, 0.75) + lift,
            to,
        ])
    }

    pub fn at(&self, t: f32) -> Pos2 {
        let ([a, b, c, d], s) = (&self.0, 1.0 - t);
        let w = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
        Pos2 {
            x: w[0] * a.x + w[1] * b.x + w[2] * c.x + w[3] * d.x,
            y: w[0] * a.y + w[1] * b.y + w[2] * c.y + w[3] * d.y,
        }
    }

    /// A unit vector along the curve.
    pub fn direction(&self, t: f32) -> Vec2 {
        let step = self.at((t + 0.02).min(1.0)) - self.at((t - 0.02).max(0.0));
        if step.length_sq() > 0.0 {
            step.normalized()
        } else {
            Vec2::X
        }
    }

    /// `segments + 1` points, the ends included.
    pub fn points(self, segments: usize) -> impl Iterator<Item = Pos2> {
        (0..=segments).map(move |i| self.at(i as f32 / segments as f32))
    }

    /// Close enough to choose a number of samples.
    pub fn rough_length(&self) -> f32 {
        let middle = self.at(0.5);
        self.0[0].distance(middle) + middle.distance(self.0[3])
    }

    pub fn bounds(&self) -> Rect {
        super::cover(self.points(8).map(Rect::from_pos))
    }

    pub fn translated(&self, by: Vec2) -> Self {
        Self(self.0.map(|p| p + by))
    }

    pub fn reversed(&self) -> Self {
        let [a, b, c, d] = self.0;
        Self([d, c, b, a])
    }

    pub fn distance_to(&self, point: Pos2) -> f32 {
        let to_segment = |(a, b): (Pos2, Pos2)| {
            let along = ((point - a).dot(b - a) / (b - a).length_sq().max(1e-6)).clamp(0.0, 1.0);
            point.distance(a.lerp(b, along))
        };
        self.points(20)
            .zip(self.points(20).skip(1))
            .map(to_segment)
            .fold(f32::INFINITY, f32::min)
    }

    /// Cuts off the start while it is `in_source`, and the end while it is `in_target`.
    pub fn clipped(
        &self,
        in_source: impl Fn(Pos2) -> bool,
        in_target: impl Fn(Pos2) -> bool,
    ) -> Self {
        self.outside(in_source)
            .reversed()
            .outside(in_target)
            .reversed()
    }

    fn outside(&self, inside: impl Fn(Pos2) -> bool) -> Self {
        const STEP: f32 = 0.125;
        let Some(mut out) = (1..=8)
            .map(|i| i as f32 * STEP)
            .find(|&t| !inside(self.at(t)))
        else {
            return *self;
        };
        let mut within = out - STEP;
        for _ in 0..9 {
            let middle = (within + out) / 2.0;
            *(if inside(self.at(middle)) {
                &mut within
            } else {
                &mut out
            }) = middle;
        }
        let [_, b, c, d] = self.0;
        let (bc, cd) = (b.lerp(c, out), c.lerp(d, out));
        Self([self.at(out), bc.lerp(cd, out), cd, d])
    }

    /// The curve less its last `length`, and the triangle that takes its place.
    pub fn with_head(&self, length: f32) -> (Self, [Pos2; 3]) {
        let tip = self.0[3];
        let shaft = self
            .reversed()
            .outside(|p| p.distance(tip) < length * 0.8)
            .reversed();
        let along = (tip - shaft.0[3]).normalized();
        let (base, side) = (tip - along * length, along.rot90() * length * 0.4);
        (shaft, [tip, base + side, base - side])
    }
}
