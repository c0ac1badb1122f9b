//! The units that a level is made of, each a row with one unit for each lane.

use super::Level;
use crate::hardware::netlist::{Builder, Net, Time, area, cells};
use crate::hardware::parts::wiring::fields;

/// Min-sum of two rows of LLRs, within the clock.
pub fn check(m: &mut Builder, name: &str, bits: usize, a: &Net, b: &Net) -> Net {
    let lanes = a.width / bits;
    m.cell(cells::CHECK_UNITS, name)
        .parameter("LANES", lanes)
        .parameter("BITS", bits)
        .input("a", a)
        .input("b", b)
        .output("check", name, a.width, 0)
}

impl Level<'_> {
    /// Whether the level at `index` is an unrolled row in another's loop that starts a clock early.
    /// It compares plane 0 with both operands of its suffix check, and so need not wait for that.
    pub(super) fn starts_early(&self, index: usize) -> bool {
        let lengths = &self.layout.lengths;
        let is_row = (1..lengths.len() - 1).contains(&index) && self.layout.turns(index) == 1;
        is_row && lengths[index] > 2 && self.deep() && !self.erasure()
    }

    /// Clocks from the variable units' operands to their result.
    pub(super) fn unit_latency(&self) -> Time {
        if self.erasure() { 1 } else { 2 }
    }

    /// Clocks by which the variable units take their operands before a partial sum. A clock that
    /// the level below saves goes to the smaller units, which take all together.
    pub(super) fn operand_lead(&self) -> Time {
        Time::from(!self.erasure() && !self.starts_early(self.index + 1))
    }

    pub(super) fn signs(&self, m: &mut Builder, name: &str, llrs: &Net) -> Net {
        fields(m, &format!("{name}_signs"), llrs, self.bits, self.bits - 1, 1)
    }

    pub(super) fn magnitudes(&self, m: &mut Builder, name: &str, llrs: &Net) -> Net {
        fields(m, &format!("{name}_magnitudes"), llrs, self.bits, 0, self.bits - 1)
    }

    /// Whether each of `rho` is weaker than the magnitude `rival`, within the clock.
    pub(super) fn weaker(&self, m: &mut Builder, name: &str, rho: &Net, rival: &Net) -> Net {
        let lanes = rho.width / self.bits;
        m.cell(cells::WEAKER, name)
            .parameter("LANES", lanes)
            .parameter("BITS", self.bits)
            .input("rho", rho)
            .input("rival", rival)
            .output("weaker", name, lanes, 0)
    }

    /// `rho` with the magnitude `check` added to its own, or taken from it. `subtract` may come a
    /// clock late.
    pub(super) fn variable(
        &self,
        m: &mut Builder,
        name: &str,
        rho: &Net,
        check: &Net,
        weaker: &Net,
        subtract: &Net,
    ) -> Net {
        let (lanes, late) = (rho.width / self.bits, subtract.time() > rho.time());
        // In a shallow pipeline, a late `subtract` has most of its clock behind it.
        let is_hurried = late && !self.deep();
        m.cell(if is_hurried { cells::READY_UNITS } else { cells::VARIABLE_UNITS }, name)
            .parameter("LANES", lanes)
            .parameter("BITS", self.bits)
            .parameter("OUT_BITS", self.out_bits)
            .option("LATE", (late && !is_hurried).into())
            .input("rho", rho)
            .input("check", check)
            .input("weaker", weaker)
            .later_input("subtract", subtract, late.into())
            .output("m", name, lanes * self.out_bits, 2)
    }

    /// `rho` plus `check`, with no partial sum.
    pub(super) fn add_check(&self, m: &mut Builder, name: &str, rho: &Net, check: &Net) -> Net {
        let differ = self.signs(m, "rho", rho).xor(&self.signs(m, "check", check));
        m.spend(area::gates(differ.width));
        let check = self.magnitudes(m, "check", check);
        let weaker = self.weaker(m, "rho_weaker", rho, &check);
        self.variable(m, name, rho, &check, &weaker, &differ)
    }

    /// The variable units of SC on the erasure channel.
    pub(super) fn fill_erasures(
        &self,
        m: &mut Builder,
        name: &str,
        rho: &Net,
        check: &Net,
        sum: &Net,
    ) -> Net {
        m.cell(cells::ERASURE_UNITS, name)
            .parameter("LANES", self.lanes)
            .input("rho", rho)
            .input("check", check)
            .input("partial_sum", sum)
            .output("m", name, rho.width, 1)
    }

    /// Hands LLRs to the next level. After the last level they are the decisions themselves.
    pub(super) fn decide(&self, m: &mut Builder, name: &str, llrs: &Net) -> Net {
        match &self.next {
            Some(next) => {
                let label = format!("{}_{}", name.replace("decided", "plane"), next.name);
                m.call_as(next, &label, name, &[llrs]).remove(0)
            }
            None if self.erasure() => llrs.clone(),
            None => fields(m, name, llrs, self.out_bits, self.out_bits - 1, 1),
        }
    }
}
