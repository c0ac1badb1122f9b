use crate::Spec;
use crate::hardware::{Design, Outline};
use crate::package::Package;

fn assert_states(spec: &str, facts: &[&str]) {
    let files = Spec::parse(spec).unwrap().generate().unwrap();
    for fact in facts {
        assert!(files["README.md"].contains(fact), "no {fact:?} in:\n{}", files["README.md"]);
    }
}

#[test]
fn the_datasheet_gives_the_code_and_the_packing() {
    assert_states(
        include_str!("../../../examples/dma.toml"),
        &[
            "32 × 32: (1024,961), minimum distance 4",
            "k = 928 payload bits in n = 1023 symbols, rate 0.9071",
            "3.625 payload bits a clock: 362.5 Mb/s",
            "| Decoder input | 4 | 8 | 256 | 3 |",
            "| Encoder output | 32 | 1 | 32 | 31 |",
            "| `m_axis_tkeep` | out | 4 | 4 |",
            "| `[11:2]` | Decoder |",
            "(frames × 960)",
            "`tdata[15:0] = 16'h3ac5`",
            "saturated to ±15",
        ],
    );
    assert_states(
        include_str!("../../../examples/erasure.toml"),
        &["| `m_axis_tdata` | out | 16 | 8 |", "cannot be told from a right one"],
    );
    assert_states(
        include_str!("../../../examples/ensemble.toml"),
        &["| 0 | axis 1 | axis 2 | axis 3 |\n| 1 |"],
    );
}

#[test]
fn the_datasheet_warns_of_a_source_that_cannot_wait_and_of_an_inverted_signal() {
    let inverted = "cannot see an inverted signal";
    assert_states("code.lengths = [4, 6]", &["must honour `s_axis_tready`", inverted]);
    let odd = Spec::parse("code.lengths = [4, 5]").unwrap().generate().unwrap();
    assert!(!odd["README.md"].contains(inverted));
}

#[test]
fn the_datasheet_gives_a_links_frame_its_odds_and_the_gap_for_line_rate() {
    assert_states(
        "code.lengths = [32, 32]\nstream.lanes = 8\n[link]",
        &["1056 symbols", "once in 390000 symbols", "takes a beat on every clock"],
    );
    assert_states(
        "code.lengths = [64, 64]\nstream.lanes = 8\ndecoder.interval = 520\n[link]",
        &["`gap = 32`", "a marker of 64 bits"],
    );
}

#[test]
fn the_datasheet_shows_narrow_beats_and_warns_of_holes_in_a_packet() {
    assert_states(
        "code.lengths = [5, 5]\nstream.message_lanes = 3\nframe.payload = 7",
        &["`tdata[2:0] = 3'b101`, `tdata[2:0] = 3'b000`, `tdata[0] = 1'b1`"],
    );
    assert_states(
        "code.lengths = [5, 5]\nstream = { lanes = 24, tlast = 'packet' }",
        &["The encoder's frames fill only 1 of the 3 bytes"],
    );
}

/// The Eb/N0 of the first three is worked out apart from this code, from A and d.
#[test]
fn the_datasheet_gives_the_union_bound_and_the_gain() {
    assert_states("code.lengths = [5, 5, 5]\nstream.lanes = 5", &["| 8.47 dB |", "read **±10**"]);
    let high_rate = include_str!("../../../examples/high-rate.toml");
    assert_states(high_rate, &["| 9.24 dB |", "read **±8.75**", "sim spec.toml --down-to 1e-12"]);
    assert_states(include_str!("../../../examples/fast-link.toml"), &["| 6.96 dB |"]);
    // 4 ε⁴ is 1e-6 and 1e-12.
    assert_states("code.lengths = [3, 3]\ndecoder.input = 'erasure'", &["| 2.2e-2 | 7.1e-4 |"]);
}

/// Yosys gives these counts too.
#[test]
fn the_datasheet_counts_block_rams_in_the_familys_own_size() {
    for (family, size, blocks) in [("ecp5", 18, 3), ("altera", 10, 4), ("ice40", 4, 9)] {
        let spec = format!("family = '{family}'\ncode.lengths = [32, 32]\nstream.lanes = 4");
        assert_states(
            &spec,
            &[&format!("Blocks of {size} kbit"), &format!("| Decoder | {blocks} |")],
        );
    }
}

#[test]
fn blocks_that_stand_in_for_lut_ram_count_too() {
    let spec = Spec::parse("lut_ram = false\ncode.lengths = [5, 5, 5]\nstream.lanes = 5").unwrap();
    let files = spec.generate().unwrap();
    let manifest: serde_json::Value = serde_json::from_str(&files["manifest.json"]).unwrap();
    let (blocks, rams) = (&manifest["estimated_block_rams"], &manifest["decoder"]["block_rams"]);
    assert!(blocks.as_u64().unwrap() >= rams.as_array().unwrap().len().max(2) as u64);
    assert!(files["README.md"].contains(&format!("| Decoder | {blocks} |")));
}

const SPECS: [&str; 6] = [
    "code.lengths = [2]",
    "code = { lengths = [6, 5], order = 'column-major' }\nstream.lanes = 4\ndecoder.ensemble = 2",
    "code.lengths = [9, 9, 9]\nstream.lanes = 2\ndecoder.iterations = 2\nframe.payload = 300\n[link]",
    "code.lengths = [32, 32]\nstream.lanes = 8\ndecoder.interval = 256\n[link]\ngap = 992\nflywheel = 0",
    include_str!("../../../examples/dma.toml"),
    include_str!("../../../examples/erasure.toml"),
];

#[test]
fn the_stages_add_up_to_the_figures() {
    for text in SPECS {
        let design = Design::plan(&Spec::parse(text).unwrap()).unwrap();
        let outlines = design.render().unwrap().outlines;
        let (figures, stages) = (design.figures, Outline::decoder_among(&outlines).stages.iter());
        assert_eq!(
            stages.clone().map(|stage| stage.cost.ram_bits).sum::<usize>(),
            figures.ram_bits
        );
        assert_eq!(
            stages.clone().map(|stage| stage.cost.blocks).sum::<usize>(),
            figures.block_rams
        );
        assert_eq!(stages.map(|stage| stage.latency.first).sum::<i64>(), figures.latency as i64);
        assert!(outlines.iter().flat_map(|one| &one.stages).all(|stage| stage.latency.first >= 0));
    }
}

#[test]
fn the_clocks_in_each_block_diagram_add_up_to_its_cores_latency() {
    for text in SPECS.iter().filter(|text| !text.contains("[link]")) {
        let Package { figures, files } = Package::new(&Spec::parse(text).unwrap()).unwrap();
        for (core, latency) in [("decoder", figures.latency), ("encoder", figures.encoder_latency)]
        {
            // The framer's second figure, for a frame that is cut short, stands for its first.
            let mut clocks = Vec::new();
            for label in files[&format!("pictures/{core}.svg")].split(['<', '>']) {
                match label.split_once(' ') {
                    Some((number, "clock" | "clocks")) => clocks.push(number),
                    Some((number, "if cut short")) => *clocks.last_mut().unwrap() = number,
                    _ => {}
                }
            }
            let sum: usize = clocks.iter().map(|number| number.parse::<usize>().unwrap()).sum();
            assert_eq!(sum, latency, "{core} of {text}");
        }
    }
}

#[test]
fn the_datasheet_shows_each_picture_and_each_has_the_cores_own_numbers() {
    for text in SPECS {
        let spec = Spec::parse(text).unwrap();
        let Package { figures, files } = Package::new(&spec).unwrap();
        let pictures: Vec<_> = files.keys().filter(|path| path.ends_with(".svg")).collect();
        assert_eq!(pictures.len(), 4 + usize::from(spec.link.is_some()));
        assert_eq!(files["README.md"].matches("](pictures/").count(), pictures.len());
        assert!(pictures.iter().all(|path| files["README.md"].contains(&format!("]({path})"))));

        let frame = &files["pictures/frame.svg"];
        assert!(frame.contains(&format!(" {} clocks: the frame latency<", figures.frame_latency)));
        assert!(frame.contains(&format!(">{}<", spec.codeword_beats() - 1)));
        assert_eq!(files["pictures/decoder.svg"].contains(">iterations<"), spec.iterations > 0);
        if let Some(link) = spec.link {
            let picture = &files["pictures/link.svg"];
            assert!(picture.contains(&format!(">{} symbols<", link.period(spec.n()))));
            assert_eq!(picture.contains("on trust"), link.flywheel > 0);
        }
    }
}
