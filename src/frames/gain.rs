//! `decode`'s scale and sign: chosen from the data where asked, and checked against it always.

use super::level::Follower;
use super::scale::{Scale, Survey, quantise};
use super::{Deframer, Format, Reader, Values};
use crate::Spec;
use crate::model::largest_llr;
use crate::sim::{Batch, Decodings};
use crate::spec::Link;
use crate::support::numbers::significant;
use crate::support::text::count;

/// A pipe gets no advice before this many values, unless it ends.
const EVIDENCE: usize = 4096;
/// `--scale auto` on a pipe takes a new scale when the data asks for this much more or less.
const DRIFT: f64 = 1.2;

/// Turns a stream's values into LLRs.
#[derive(Clone)]
pub(crate) struct Gain<'a> {
    spec: &'a Spec,
    format: Format,
    values: Values,
    is_auto: bool,
    /// With `--scale auto`, that of a steady signal. It is unknown until a value is other than 0.
    scale: Option<f64>,
    follower: Follower,
    /// −1 with `--invert`.
    sign: f64,
    survey: Survey,
    /// Frames from the start, and from each place where the stream's length had doubled.
    sample: Vec<f64>,
    next_review: u64,
    /// Whether each kind of advice has been given.
    advised: [bool; 3],
    pub notes: Vec<String>,
}

impl<'a> Gain<'a> {
    pub fn new(
        spec: &'a Spec,
        reader: &Reader,
        format: Format,
        scale: Option<Scale>,
        invert: bool,
    ) -> Self {
        let top = f64::from(largest_llr(spec.bits));
        Self {
            spec,
            format,
            values: reader.values,
            is_auto: scale == Some(Scale::Auto),
            scale: match scale {
                Some(Scale::Auto) => None,
                Some(Scale::Fixed(scale)) => Some(scale),
                None => Some(reader.sure.map_or(1.0, |sure| top / sure)),
            },
            follower: Follower::new(spec),
            sign: if invert { -1.0 } else { 1.0 },
            survey: Survey::new(),
            sample: Vec::new(),
            next_review: 0,
            advised: [false; 3],
            notes: Vec::new(),
        }
    }

    /// What finds a link's frames in the values, by the signs of their LLRs.
    pub fn deframer(&self, link: Link) -> Deframer {
        Deframer::new(link, self.spec.n(), self.scale.filter(|_| !self.is_auto), self.sign)
    }

    /// Takes note of some frames, and says whether the stream has doubled since it last said so.
    pub fn observe(&mut self, values: &[f64]) -> bool {
        self.survey.add(values);
        let has_doubled = self.survey.count > self.next_review;
        if has_doubled {
            self.next_review = 2 * self.survey.count;
        }
        // On a link, the marker shows the sign.
        if (has_doubled || self.sample.len() < EVIDENCE) && self.spec.link.is_none() {
            let share = EVIDENCE.next_multiple_of(self.spec.n()).min(values.len());
            self.sample.extend(&values[values.len() - share..]);
        }
        has_doubled
    }

    /// As [`Self::observe`], for a pipe, whose frames cannot wait for its end.
    pub fn follow(&mut self, values: &[f64]) {
        let first_frame = self.survey.count as usize / self.spec.n() + 1;
        let has_doubled = self.observe(values);
        if has_doubled || self.scale.is_none() {
            self.choose_scale(first_frame);
        }
        if has_doubled && self.survey.count >= EVIDENCE as u64 {
            self.advise();
        }
    }

    /// Call this when the whole stream has been seen.
    pub fn conclude(&mut self) {
        if self.scale.is_none() {
            self.choose_scale(1);
        }
        self.advise();
    }

    /// Fills `llrs` from whole frames.
    pub fn quantise(&mut self, values: &[f64], llrs: &mut Vec<i16>) {
        if self.is_auto {
            // A link's frames each take their own, so that a file and a pipe give the same bits.
            let steady = self.scale.filter(|_| self.spec.link.is_none());
            self.follower.quantise(values, steady, self.sign, llrs);
        } else {
            quantise(self.spec, values, self.sign * self.scale.unwrap_or(1.0), llrs);
        }
    }

    /// What `--scale auto` has done beside the scale that it stated, if anything.
    pub fn scales_taken(&self) -> Option<String> {
        let Follower { followed, range: (least, most), .. } = self.follower;
        let (frames, least, most) =
            (count(followed as usize, "frame"), significant(least, 3), significant(most, 3));
        let range =
            if least == most { format!("at {least}") } else { format!("from {least} to {most}") };
        (followed > 0).then(|| format!("the scale followed the level of {frames}, {range}"))
    }

    fn choose_scale(&mut self, first_frame: usize) {
        let Some(good) = self.survey.scale(self.spec).filter(|_| self.is_auto) else { return };
        let since = match self.scale {
            None => String::new(),
            Some(old) if (1.0 / DRIFT..DRIFT).contains(&(good / old)) => return,
            Some(_) => format!(" from frame {first_frame} on"),
        };
        self.scale = Some(good);
        let seen = count(self.survey.count as usize, "LLR");
        self.notes.push(match self.spec.link {
            None => format!("using --scale {good}{since}, to suit {seen}"),
            Some(_) => {
                format!("each frame takes its own scale; --scale {good} suits {seen}{since}")
            }
        });
    }

    /// Adds a note for each kind of fault that is new.
    pub fn advise(&mut self) {
        let kinds = [Self::advice_on_format, Self::advice_on_scale, Self::advice_on_sign];
        for (kind, advice) in kinds.iter().enumerate() {
            if !self.advised[kind]
                && let Some(advice) = advice(self)
            {
                self.advised[kind] = true;
                self.notes.push(format!("note: {advice}"));
            }
        }
    }

    fn advice_on_format(&self) -> Option<String> {
        let mend = match self.format {
            // A file of bits has no 128.
            Format::U8 if self.survey.has_zeros() => return None,
            Format::U8 => "no byte is above 127. For a byte a bit, pass --format bits",
            _ => {
                "every bit reads the same. For hard decisions, pass --symbols; \
                 for raw offset binary, from 0 to 255, pass --format u8"
            }
        };
        (self.values.are_soft() && self.survey.count > 0 && !self.survey.has_negative)
            .then(|| format!("no LLR is negative, so {mend}"))
    }

    fn advice_on_scale(&self) -> Option<String> {
        let is_quantised = self.values == Values::Integers { lane_bits: self.spec.bits };
        if self.is_auto || is_quantised || !self.values.are_soft() {
            return None;
        }
        let (complaint, good) = self.survey.complaint(self.spec, self.scale?)?;
        Some(format!("{complaint}, which costs errors. Pass --scale {good}, or --scale auto"))
    }

    /// The sample is tried at the scale that suits it, whatever scale is in use.
    fn advice_on_sign(&self) -> Option<String> {
        if self.sample.is_empty() {
            return None;
        }
        let mut llrs = Vec::new();
        let scale = self.sign * self.survey.scale(self.spec)?;
        let mut batch = Batch::new(self.spec);
        let [kept, turned] = [scale, -scale].map(|scale| {
            quantise(self.spec, &self.sample, scale, &mut llrs);
            distance(&mut batch, &llrs)
        });
        // The margin keeps one weak value in a short file from deciding.
        let margin = largest_llr(self.spec.bits) as u64 / 2;
        let mend = match self.sign > 0.0 {
            true => "If positive means 1, as in GNU Radio, pass --invert",
            false => "If positive means 0, leave out --invert",
        };
        (kept > 3 * turned + margin)
            .then(|| format!("the frames decode far better with the sign turned round. {mend}"))
    }
}

/// The sum of |LLR| over the symbols that the decoder's results, encoded again, disagree with.
/// Encoding renews the CRC, so this tells a frame from its complement where both are codewords.
fn distance(batch: &mut Batch, llrs: &[i16]) -> u64 {
    let (mut decoded, mut sent) = (Decodings::default(), Vec::new());
    batch.decode(llrs, &mut decoded);
    decoded.payload.iter_mut().for_each(|bit| *bit &= 1);
    batch.encode(&decoded.payload, &mut sent);
    let disagreeing = llrs.iter().zip(sent).filter(|&(&llr, bit)| (llr < 0) != (bit == 1));
    disagreeing.map(|(llr, _)| u64::from(llr.unsigned_abs())).sum()
}
