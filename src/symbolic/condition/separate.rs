//! Support minimisation: few fields, of few components, that tell two sets of states apart.
//!
//! Dropping one field after another would work on the large sets each time. So fields are gathered
//! instead, from pairs of states that still look alike, and only those are then thinned out.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::model::{ComponentId, System};
use crate::symbolic::{Encoding, Field, States};
use crate::work::{MILLISECOND, Meter, Metered, Work};

/// What thinning out may cost beyond what gathering did. It only makes a condition shorter.
const THINNING: Work = 20 * MILLISECOND;
/// A sample costs a small part of a projection, but most sets are told apart by the first few.
const MOST_SAMPLES: usize = 16;
/// On sets with more nodes than this, it pays to look for the essential fields first.
const LARGE: usize = 2000;
/// That look ends after so many samples in vain, which cost about as much as one projection.
const PATIENCE: usize = 48;

/// Two sets as some fields show them, which have no state in common.
pub(crate) struct Separation {
    pub fields: BTreeSet<Field>,
    pub yes: States,
    pub no: States,
}

/// `price` says how unwelcome it is to read a component, from 2 up; `None` if it cannot be read.
/// The answer is `None` if all that can be read is not enough. Both sets must be reachable, or
/// projections of such sets onto the same fields.
pub(crate) fn separate(
    system: &System,
    encoding: &Encoding,
    [yes, no]: [&States; 2],
    price: impl Fn(ComponentId) -> Option<u32>,
    meter: &Meter<'_>,
) -> Metered<Option<Separation>> {
    let start = meter.used();
    let mut rng = fastrand::Rng::with_seed(1);
    let essential = match yes.size().max(no.size()) > LARGE {
        true => essential(encoding, [yes, no], meter)?,
        false => BTreeSet::new(),
    };
    if essential
        .iter()
        .any(|field| price(field.owner(system)).is_none())
    {
        return Ok(None);
    }
    let mut fields = essential.clone();
    let mut samples = 1;
    let no = loop {
        let seen = encoding.onto(no, &fields, meter)?;
        let unseparated = yes.and(&seen, meter)?;
        if unseparated.is_empty() {
            break seen;
        }
        for _ in 0..samples {
            let Some(state) = encoding.sample(&unseparated, &mut rng) else {
                break;
            };
            let read = owners(system, &fields);
            let distance = |field: Field| match field.owner(system) {
                _ if fields.contains(&field) => None,
                owner if read.contains(&owner) => Some(1),
                owner => Some(price(owner).unwrap_or(0)),
            };
            if let Some(twin) = encoding.nearest(no, &state, distance, meter)? {
                let differing = encoding.differing(&state, &twin).into_iter();
                let known = fields.len();
                fields.extend(differing.filter(|field| price(field.owner(system)).is_some()));
                if fields.len() == known {
                    return Ok(None);
                }
            }
        }
        samples = MOST_SAMPLES.min(2 * samples);
    };
    let yes = encoding.onto(yes, &fields, meter)?;
    let mut separation = Separation { fields, yes, no };
    meter.within(THINNING + (meter.used() - start), || {
        separation.thin_out(system, encoding, &essential, price, meter)
    })?;
    Ok(Some(separation))
}

/// Some of the fields in which alone a state of `yes` differs from one of `no`. No condition can do
/// without them.
fn essential(
    encoding: &Encoding,
    [yes, no]: [&States; 2],
    meter: &Meter<'_>,
) -> Metered<BTreeSet<Field>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut fields, mut in_vain) = (BTreeSet::new(), 0);
    while in_vain < PATIENCE
        && let Some(state) = encoding.sample(yes, &mut rng)
    {
        in_vain += 1;
        // A twin that differs in known fields shows nothing new.
        let price = |field| Some(if fields.contains(&field) { 2 } else { 1 });
        let Some(twin) = encoding.nearest(no, &state, price, meter)? else {
            break;
        };
        for field in encoding.differing(&state, &twin) {
            if encoding.contains(yes, &field.copied(&state, twin.clone())) && fields.insert(field) {
                in_vain = 0;
            }
        }
    }
    Ok(fields)
}

fn owners(system: &System, fields: &BTreeSet<Field>) -> BTreeSet<ComponentId> {
    fields.iter().map(|field| field.owner(system)).collect()
}

impl Separation {
    pub fn components(&self, system: &System) -> BTreeSet<ComponentId> {
        owners(system, &self.fields)
    }

    fn thin_out(
        &mut self,
        system: &System,
        encoding: &Encoding,
        essential: &BTreeSet<Field>,
        price: impl Fn(ComponentId) -> Option<u32>,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let mut dearest_first = Vec::from_iter(self.components(system));
        dearest_first.sort_by_key(|&component| Reverse(price(component)));
        if (3..=6).contains(&dearest_first.len()) {
            for &only in dearest_first.iter().rev() {
                self.try_with(
                    |field| field.owner(system) == only,
                    essential,
                    encoding,
                    meter,
                )?;
            }
        }
        for component in dearest_first {
            self.try_with(
                |field| field.owner(system) != component,
                essential,
                encoding,
                meter,
            )?;
        }
        for spare in self.fields.clone() {
            let siblings = self.fields.iter();
            let siblings = siblings.filter(|field| field.owner(system) == spare.owner(system));
            if siblings.count() > 1 {
                self.try_with(|field| field != spare, essential, encoding, meter)?;
            }
        }
        Ok(())
    }

    /// Keeps only the fields that pass, if they are enough.
    fn try_with(
        &mut self,
        passes: impl Fn(Field) -> bool,
        essential: &BTreeSet<Field>,
        encoding: &Encoding,
        meter: &Meter<'_>,
    ) -> Metered<()> {
        let fields: BTreeSet<_> = self.fields.iter().copied().filter(|&f| passes(f)).collect();
        if fields.is_empty() || fields.len() == self.fields.len() || !essential.is_subset(&fields) {
            return Ok(());
        }
        let yes = encoding.onto(&self.yes, &fields, meter)?;
        if !yes.intersects(&self.no, meter)? {
            let no = encoding.onto(&self.no, &fields, meter)?;
            *self = Self { fields, yes, no };
        }
        Ok(())
    }
}
