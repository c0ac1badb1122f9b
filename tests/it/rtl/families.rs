//! Each family's delay lines and RAM hints, and the reordering of long frames.

use super::Design;

/// Has delays in distributed RAM, some of which stand still under back-pressure.
const DELAYS: &str = "code.lengths = [3, 108]; llr.bits = 3; stream.lanes = 3; name = 'c'";

impl Design {
    fn cell(&self, name: &str) -> Option<String> {
        let path = format!("core/rtl/{}_{name}.v", self.name);
        self.sandbox.path(&path).exists().then(|| self.sandbox.read(&path))
    }

    /// Passes in Icarus, where a RAM does all that `no_rw_check` allows it: a read of the word that
    /// is being written gives X.
    #[track_caller]
    fn keeps_its_promise(&self) {
        self.shorten_vectors();
        self.passes_in_icarus();
    }
}

fn family(name: &str) -> Design {
    Design::new(&format!("family = '{name}'; {DELAYS}"))
}

#[test]
fn the_portable_form_has_every_makers_hints_and_promises_only_what_it_keeps() {
    let design = Design::new(DELAYS);
    let rams = design.cell("bank").unwrap() + &design.cell("bram").unwrap();
    for hint in ["ram_style = \"block\"", " ramstyle = \"MLAB, no_rw_check\"", "syn_ramstyle = "] {
        assert!(rams.contains(hint), "{hint}");
    }
    assert!(rams.contains("SLICE = 20;"), "an array fills an MLAB, and no more");
    assert!(!design.cell("ring_chain").unwrap().contains("no_rw_check"));
    design.keeps_its_promise();
}

#[test]
fn amd_delays_in_shift_registers() {
    let design = family("amd");
    assert_eq!(design.cell("ring_line"), None);
    assert!(design.cell("bank").unwrap().contains("(* ram_style = \"distributed\" *)"));
    design.keeps_its_promise();
}

#[test]
fn altera_delays_in_mlabs_that_never_read_where_they_write() {
    let design = family("altera");
    assert!(design.cell("ring_line").is_none() && design.cell("two_pointer_line").is_some());
    assert!(!design.cell("bank").unwrap().contains("syn_ramstyle"));
    design.is_clean();
    design.keeps_its_promise();
}

#[test]
fn a_part_without_lut_ram_gets_blocks_and_flip_flops() {
    let others = ["altera", "ecp5"].map(|name| format!("family = '{name}'; lut_ram = false"));
    for keys in others.iter().map(String::as_str).chain(["family = 'ice40'"]) {
        let design = Design::new(&format!("{keys}; {DELAYS}"));
        assert!(design.cell("ring_line").is_none() && design.cell("two_pointer_line").is_none());
        let bank = design.cell("bank").unwrap();
        assert!(bank.contains("ram_style = \"registers\"") && !bank.contains("MLAB"));
        let blocks = design.manifest["decoder"]["block_rams"].as_array().unwrap();
        assert!(blocks.iter().any(|block| block["output_register"] == false));
        design.keeps_its_promise();
    }
}

#[test]
fn lattice_and_gowin_have_their_own_words_for_distributed_ram() {
    for (name, style) in [("lattice", "distributed"), ("gowin", "distributed_ram")] {
        let design = family(name);
        for cell in ["bank", "ring_chain"] {
            assert!(design.cell(cell).unwrap().contains(&format!("syn_ramstyle = \"{style}\"")));
        }
    }
}

/// The encoder's tiles are padded, and it writes them straight to their places in its buffer.
#[test]
fn long_column_major_frames_are_turned_tile_by_tile() {
    let [deep, short] = ["[12, 5, 24]", "[20, 40]"].map(|lengths| {
        let design = Design::new(&format!(
            "code = {{ lengths = {lengths}, order = 'column-major' }}; llr.bits = 2; stream.lanes = 7"
        ));
        assert!(design.cell("decoder_transpose_sort").is_some());
        assert!(design.cell("encoder_transpose_tile").is_some());
        assert_eq!(design.cell("encoder_transpose_sort"), None);
        design
    });
    deep.is_bit_exact(&["--frames", "100"]);
    deep.is_clean();
    short.keeps_its_promise();
}
