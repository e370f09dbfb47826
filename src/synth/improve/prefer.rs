//! Which search follows the first solution, and with how much effort.

use super::fewest::fewest;
use super::incumbent::Incumbent;
use super::lively::lively;
use crate::control::{Control, Phase};
use crate::synth::effort::{FEWEST, LIVELY};
use crate::synth::options::{Options, Prefer};
use crate::synth::problem::Setting;
use crate::work::{Meter, Metered, Work};

pub(crate) fn improve(
    setting: &Setting<'_>,
    incumbent: &mut Incumbent<'_>,
    options: Options,
    control: &Control,
    meter: &Meter<'_>,
) -> Metered<()> {
    incumbent.measure(options.effort, meter)?;
    if options.prefer != Prefer::First {
        meter.enter(Phase::Improving);
    }
    let times = Work::from(options.effort);
    match options.prefer {
        Prefer::First => Ok(()),
        Prefer::Lively => lively(setting, incumbent, LIVELY * times, meter),
        Prefer::Fewest if control.time_left().is_some() => {
            fewest(setting, incumbent, Work::MAX, meter)
        }
        Prefer::Fewest => fewest(setting, incumbent, FEWEST * times, meter),
    }
}
