//! What to tell a user whose core is too large for the part.

use super::results::Shortage;
use super::target::Device;
use crate::interface::{Core, Top};
use crate::spec::{Input, Pipeline};
use crate::{Error, Spec};

/// Says what is short, and the changes to this spec that would ease it.
pub(super) fn refusal(spec: &Spec, top: Top, device: &Device, short: &[Shortage]) -> Error {
    let need = |s: &Shortage| format!("{} {}, and the part has {}", s.needed, s.what, s.stock);
    let needs: Vec<String> = short.iter().map(need).collect();
    let logic = short.iter().any(|shortage| !shortage.is_ram);
    let decoder = top.core() == Core::Decoder;
    let soft_decoder = decoder && spec.input == Input::Soft;
    let (prefix, lanes) = match top.core() {
        Core::Decoder => ("", spec.lanes),
        Core::Encoder => ("encoder_", spec.encoder_lanes),
    };
    let interval = top.core().interval(spec);
    let mends = [
        (logic && lanes > 1, format!("fewer `{prefix}lanes` than {lanes}")),
        (logic && lanes > 1, format!("a longer `{prefix}interval` than {interval}")),
        (
            soft_decoder && spec.iterations > 0,
            format!("fewer `iterations` than {}", spec.iterations),
        ),
        (soft_decoder && spec.ensemble > 1, format!("a smaller `ensemble` than {}", spec.ensemble)),
        (soft_decoder && spec.internal_bits > 3, "fewer `bits` and `internal_bits`".into()),
        (logic && decoder && spec.pipeline == Pipeline::Deep, "`pipeline = \"shallow\"`".into()),
        (true, format!("`lengths` with a smaller n than {}", spec.n())),
    ];
    let mends = mends.into_iter().filter_map(|(helps, mend)| helps.then_some(mend));
    let larger = device.larger().map(|options| format!("a larger part: {options}"));
    let mends: String = mends.chain(larger).map(|mend| format!("\n  - {mend}")).collect();
    Error::new(format!(
        "the {} does not fit the {}: it needs {}. Try{mends}",
        top.name(),
        device.title,
        needs.join("; ")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synth::Target;

    #[test]
    fn each_core_is_told_only_of_its_own_keys() {
        let text = "code.lengths = [8, 8]\nstream = { lanes = 4, encoder_lanes = 16 }\n\
                    decoder.iterations = 2";
        let spec = Spec::parse(text).unwrap();
        let device = Target::Ice40.device(Some("hx1k")).unwrap().unwrap();
        let short = [Shortage { what: "logic cells", is_ram: false, needed: 1300, stock: 1280 }];
        let keys = |top| -> Vec<String> {
            let advice = refusal(&spec, top, device, &short).to_string();
            advice.split('`').skip(1).step_by(2).map(String::from).collect()
        };
        assert_eq!(keys(Top::Encoder), ["encoder_lanes", "encoder_interval", "lengths"]);
        assert_eq!(
            keys(Top::Decoder).join(", "),
            "lanes, interval, iterations, bits, internal_bits, pipeline = \"shallow\", lengths"
        );
    }
}
