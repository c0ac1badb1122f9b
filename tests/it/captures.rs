//! What `decode` makes of a radio's captures: WAV files, complex samples, late starts and noise.

use crate::common::{Run, Sandbox};
use crate::gain::{Capture, floats};

const SPEC: &str = "code.lengths = [3, 3]";
/// The codeword of 0110, with a weak error.
const FRAME: [i8; 9] = [9, -7, -11, 2, 8, -6, -12, -9, 7];

fn decode(sandbox: &Sandbox, words: &str) -> Run {
    sandbox.shell(&format!("\"$0\" decode spec.toml {words}"))
}

fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes(), body, &vec![0; body.len() % 2]].concat()
}

/// A WAV file with other chunks around its data. The tag 0xfffe stands for extensible PCM.
fn wav(tag: u16, channels: u16, size: u16, data: &[u8]) -> Vec<u8> {
    let mut format = vec![tag, channels, 8000, 0, 0, 0, channels * size, 8 * size];
    if tag == 0xfffe {
        format.extend([22, 8 * size, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0]);
    }
    let format: Vec<u8> = format.into_iter().flat_map(u16::to_le_bytes).collect();
    let chunks = [
        chunk(b"fmt ", &format),
        chunk(b"JUNK", &[7; 51]),
        chunk(b"data", data),
        chunk(b"LIST", b"INFO"),
    ];
    chunk(b"RIFF", &[&b"WAVE"[..], &chunks.concat()].concat())
}

fn shorts(values: &[i8]) -> Vec<u8> {
    values.iter().flat_map(|&value| (1000 * i16::from(value)).to_le_bytes()).collect()
}

/// The frame in I, and the same value in every Q.
fn pairs() -> Vec<i8> {
    FRAME.into_iter().flat_map(|i| [i, -13]).collect()
}

#[test]
fn wav_files_of_every_sample_type_give_the_frame() {
    let sandbox = Sandbox::with_spec(SPEC);
    let wide = FRAME.map(|value| [0x55, 0, value as u8]).concat();
    for (flags, file) in [
        ("", wav(1, 1, 1, &FRAME.map(|value| (128 + i16::from(value)) as u8))),
        ("--scale auto", wav(1, 1, 2, &shorts(&FRAME))),
        ("--scale auto", wav(0xfffe, 1, 3, &wide)),
        ("", wav(1, 1, 4, &FRAME.map(|value| i32::from(value).to_le_bytes()).concat())),
        ("", wav(3, 1, 4, &floats(FRAME.map(f32::from)))),
        ("", wav(3, 1, 8, &FRAME.map(|value| f64::from(value).to_le_bytes()).concat())),
        ("--scale auto --iq real", wav(1, 2, 2, &shorts(&pairs()))),
    ] {
        sandbox.write("a.WAV", file);
        for input in ["a.WAV", "- --format wav <a.WAV"] {
            let run = decode(&sandbox, &format!("{input} {flags}"));
            assert!(
                run.stderr.ends_with("1 frame, 1 correction\n") && !run.stderr.contains("note"),
                "{run:?}"
            );
            assert_eq!(run.ok(), "0110\n");
        }
    }
}

#[test]
fn a_recording_without_its_final_size_is_read_to_its_end() {
    let sandbox = Sandbox::with_spec(SPEC);
    let empty = wav(1, 1, 2, &[]);
    for (size, is_noted) in [(0, false), (u32::MAX, false), (0x7fff_f000, false), (400, true)] {
        let header =
            [b"RIFF", &size.to_le_bytes()[..], &empty[8..empty.len() - 16], &size.to_le_bytes()];
        let file = [header.concat(), shorts(&FRAME.repeat(2))].concat();
        let run = sandbox.pipe(&["decode", "spec.toml", "-", "--format=wav", "--scale=auto"], file);
        assert_eq!(run.stderr.contains("stops after 36 of the 400 bytes"), is_noted, "{run:?}");
        assert_eq!(run.ok(), "0110\n0110\n");
    }
    sandbox.write("empty.wav", empty);
    assert!(decode(&sandbox, "empty.wav").exits(0).stderr.contains("has no frames"));
}

#[test]
fn samples_past_the_end_that_the_header_gives_are_noted() {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.write("a.wav", [wav(1, 1, 2, &shorts(&FRAME)), shorts(&FRAME)].concat());
    for input in ["a.wav", "- --format wav <a.wav"] {
        let run = decode(&sandbox, &format!("{input} --scale auto"));
        assert_eq!(run.stderr.matches("only 18 bytes of samples were read").count(), 1, "{run:?}");
        assert_eq!(run.ok(), "0110\n");
    }
}

#[test]
fn iq_picks_the_symbols_of_complex_samples_in_any_format() {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.write("bpsk.cf32", floats(pairs().into_iter().map(f32::from)));
    sandbox.write("qpsk.cfile", floats(FRAME.repeat(2).into_iter().map(f32::from)));
    sandbox.write("bpsk.cs16", shorts(&[&[1, 1, 2, 2][..], &pairs()].concat()));
    sandbox.write("bpsk.csv", "I,Q\n".to_owned() + &FRAME.map(|i| format!("{i},3\n")).concat());
    for (words, frames) in [
        ("bpsk.cf32 --iq real", 1),
        ("qpsk.cfile --iq both", 2),
        ("bpsk.cs16 --format i16 --iq real --skip 2 --scale auto", 1),
        ("bpsk.csv --iq real --scale 1", 1),
    ] {
        assert_eq!(decode(&sandbox, words).ok(), "0110\n".repeat(frames));
    }
    sandbox.write("gap.csv", "9,3\n,3\n-11,3\n");
    decode(&sandbox, "gap.csv --iq real").refused(&["line 2", "I and Q would change places"]);
    sandbox.write("timed.csv", "0.1,9,3\n0.2,-7,3\n");
    decode(&sandbox, "timed.csv --iq real").refused(&["line 1", "remove any other column"]);
    assert!(decode(&sandbox, "bpsk.cf32 --format f32").stderr.contains("pass --iq real"));
}

#[test]
fn a_file_of_another_kind_is_named_whatever_format_is_claimed() {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.write("mono", wav(1, 1, 2, &shorts(&FRAME)));
    sandbox.write("stereo.wav", wav(1, 2, 2, &shorts(&pairs())));
    sandbox.write("three.wav", wav(1, 3, 2, &[]));
    sandbox.write("a-law.wav", wav(6, 1, 1, &[]));
    sandbox.write("cut.wav", &wav(1, 1, 2, &[])[..30]);
    sandbox.write("flac.wav", b"fLaC\0\0\0\x22");
    sandbox.write("iq.cf32", [0; 72]);
    for (words, cause) in [
        ("mono", "this is a WAV file. Pass --format wav"),
        ("mono --format i16", "this is a WAV file"),
        ("mono --format npy", "this is a WAV file"),
        ("mono --format wav --iq real", "Leave out --iq"),
        ("mono --format wav --symbols", "not --symbols"),
        ("stereo.wav", "Pass --iq real for BPSK"),
        ("three.wav", "3 channels"),
        ("a-law.wav", "plain PCM"),
        ("cut.wav", "cut short"),
        ("flac.wav", "a FLAC file. Convert it"),
        ("flac.wav --format f32", "a FLAC file"),
        ("iq.cf32 --scale 8", "Pass --iq real for BPSK"),
        ("iq.cf32 --format wav", "not a WAV file"),
        ("iq.cf32 --format bits --iq both", "Leave out --iq"),
        ("iq.cf32 --iq real --skip 10", "has only 9 symbols"),
        ("iq.cf32 --iq real --skip -1", "from 0"),
    ] {
        decode(&sandbox, words).refused(&[cause]);
    }
    let args = ["encode", "spec.toml", "-", "--output-format", "wav"];
    sandbox.pipe(&args, "0110").refused(&["can only be read"]);
}

#[test]
fn the_advice_for_a_capture_that_starts_late_gives_its_frames() {
    for spec in [SPEC, "code.lengths = [6, 4, 5]\nframe.payload = 33"] {
        let (capture, n) = (Capture::new(spec, 0.2), spc_hdl::Spec::parse(spec).unwrap().n());
        let payloads: Vec<&str> = capture.payloads.lines().collect();
        // One symbol late, most checks still hold. The last cut leaves a length of whole frames.
        for (late, cut) in [(1, 0), (4, 2), (5, n - 5)] {
            let samples = &capture.samples[late..capture.samples.len() - cut];
            for run in capture.decode_samples(samples, "--scale 8") {
                assert!(
                    run.stderr.contains(&format!("with --skip {}\n", n - late)),
                    "{}",
                    run.stderr
                );
                assert!(!run.stderr.contains("cut off"), "{}", run.stderr);
            }
            for run in capture.decode_samples(samples, &format!("--scale 8 --skip {}", n - late)) {
                assert_eq!(run.stderr.contains("the rest is dropped"), cut > 0, "{}", run.stderr);
                assert!(
                    run.ok().lines().eq(payloads[1..payloads.len() - cut.min(1)].iter().copied())
                );
            }
            let [wrong, _] = capture.decode_samples(samples, "--scale 8 --skip 1");
            assert!(
                wrong.stderr.contains(&format!("with --skip {}\n", n - late)),
                "{}",
                wrong.stderr
            );
        }
    }
}

#[test]
fn only_frames_that_fit_get_the_advice_to_cut_the_end() {
    let capture = Capture::new("code.lengths = [5, 5, 5]", 0.4);
    let (signal, noise) =
        (&capture.samples, Capture::new("code.lengths = [5, 5, 5]", 99.0).samples);
    let slipped = [&signal[..20_000], &signal[20_003..]].concat();
    for (samples, advice) in [
        (&signal[..20_003], "so cut off what is left over"),
        (&noise[..20_003], "no better than noise. Check the spec"),
        (&slipped, "Decode each part with its own --skip"),
        (&[1.0; 260], "does not show where its frames begin"),
    ] {
        for run in capture.decode_samples(samples, "--scale auto") {
            assert!(run.stderr.lines().last().unwrap().contains(advice), "{}", run.stderr);
            run.exits(2);
        }
    }
}

#[test]
fn frames_of_noise_are_named_wherever_they_lie() {
    let capture = Capture::new("code.lengths = [5, 5, 5]", 0.7);
    let noise = Capture::new("code.lengths = [5, 5, 5]", 99.0).samples;
    for (parts, notes) in [
        (vec![&capture.samples[..]], &[][..]),
        (vec![&noise[..1250]], &["no better than noise (frames 1 to 10)"]),
        (
            vec![&noise[..7000], &capture.samples, &noise],
            &["(frames 1 to 28)", "frames 57 to 84 do fit", "than noise"],
        ),
        (vec![&noise[..7003], &capture.samples[..9997]], &["than noise", "do fit with --skip 3"]),
    ] {
        for run in capture.decode_samples(&parts.concat(), "--scale auto") {
            let found: Vec<_> =
                run.stderr.lines().filter(|line| line.starts_with("note")).collect();
            assert_eq!(found.len(), notes.len(), "{}", run.stderr);
            assert!(
                found.iter().zip(notes).all(|(line, words)| line.contains(words)),
                "{}",
                run.stderr
            );
            run.exits(0);
        }
    }
}

#[test]
fn skip_takes_text_in_lines_of_any_length_and_passes_over_bad_values() {
    let sandbox = Sandbox::with_spec(SPEC);
    sandbox.write("late", "5 5 5 9\n-7 -11 2 8 -6 -12 -9 7\n");
    sandbox.write("late.f32", floats([f32::NAN].into_iter().chain(FRAME.map(f32::from))));
    sandbox.write("late.bytes", [0xff, 0b1110_1110, 0]);
    for words in ["late --skip 3", "late.f32 --skip 1", "late.bytes --format bytes --skip 8"] {
        assert_eq!(decode(&sandbox, words).ok(), "0110\n");
    }
    sandbox.write("gap.csv", "9,-7,-11\n2,8,\n-6,-12,-9\n7\n");
    assert!(
        decode(&sandbox, "gap.csv --skip 0").stderr.contains("line 3: the line above has fewer")
    );
    decode(&sandbox, "late.f32 --skip 0").refused(&["late.f32, symbol 1: NaN"]);
}

#[test]
fn pad_fills_the_last_frame_alone() {
    let sandbox = Sandbox::with_spec(SPEC);
    for (format, input) in
        [("text", "0110\n1\n# end\n"), ("text", "0\n1\n1\n0\n1"), ("bits", "\0\x01\x01\0\x01\0")]
    {
        let args = ["encode", "spec.toml", "-", "--format", format, "--pad"];
        sandbox.pipe(&args[..5], input).refused(&["pass --pad"]);
        assert_eq!(sandbox.pipe(&args, input).ok(), "011101110\n101000101\n");
    }
    let args = ["encode", "spec.toml", "-", "--pad"];
    assert_eq!(sandbox.pipe(&args, "10").ok(), "101000101\n");
    sandbox.pipe(&args, "0110\n10\n0110").refused(&["line 2", "only the last line"]);
}

#[test]
fn the_middle_of_u8_is_erased() {
    let sandbox = Sandbox::with_spec("code.lengths = [3]\ndecoder.input = 'erasure'");
    sandbox.write("in", [128, 128, 128, 127, 129, 128]);
    assert_eq!(decode(&sandbox, "in --format u8 --scale 1").ok(), "ee\n01\n");
    sandbox.write("in", [128, 128, 0]);
    assert_eq!(
        decode(&sandbox, "in --format u8").stderr,
        "1 frame, 0 corrections, 2 erased bits\n"
    );
}

#[test]
fn commas_that_may_part_columns_are_named_once() {
    let sandbox = Sandbox::with_spec(SPEC);
    for (end, quote, notes) in [("\n", "", 1), (" ", "", 1), (";", "", 0), ("\n", "\"", 0)] {
        sandbox.write("in", FRAME.map(|value| format!("{quote}{value},1{quote}{end}")).concat());
        let run = decode(&sandbox, "in --scale 1");
        assert_eq!(run.stderr.matches("read as decimal commas").count(), notes, "{run:?}");
        assert_eq!(run.ok(), "0110\n");
    }
    sandbox.write("in", "9,1\n-7,1\n");
    decode(&sandbox, "in --scale 1").refused(&["read as decimal commas", "mid-frame"]);
}
