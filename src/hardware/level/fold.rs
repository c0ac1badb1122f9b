//! A level whose turns share one row: the loop of the partial sum, and the RAM that puts the
//! decisions back in order.

use super::row::{self, Row};
use super::schedule::Schedule;
use super::stash::{Form, Stash, backwards};
use super::{Level, Levels};
use crate::hardware::netlist::{Builder, Net, Time, area, clocks};
use crate::hardware::parts::rhythm::Rhythm;
use crate::hardware::parts::shared_line::SharedLine;
use crate::hardware::parts::slots::Whose;
use crate::hardware::schedule::timetable::{Ring, Side, Timetable};
use crate::support::text::count;

/// Unless `whole` blocks are wanted, the turns leave as they are decided, and an elastic timetable
/// says whose they are.
pub fn build(
    m: &mut Builder,
    level: &mut Level,
    llrs: &Net,
    whole: bool,
    levels: &mut Levels,
) -> (Net, Option<Whose>) {
    let message_turns = level.layout.message().turns(level.index);
    // The register that chooses the next partial sum closes the loop.
    let round_trip = row::round_trip(level, level.planes) + 1;
    let table = Timetable::new(level.turns, level.words, message_turns, round_trip);
    let table = if whole { table } else { table.loosened() };
    let mut schedule = Schedule::new(&table);
    let mut line = SharedLine::new(level.words, level.shares_line);

    let llrs = level.codes().fill_padding(m, &mut schedule, llrs);
    let mut stash = Stash { level, table: &table, schedule: &mut schedule, line: &mut line };
    let waited = stash.build(m, &llrs, levels);

    // Where a suffix check goes from turn to turn, its sign can carry the partial sum of all turns
    // but the last. The sum then needs no delay of its own, but is not there for a parity plane.
    let is_dear = m.delay_cost(level.lanes, clocks(round_trip - 1)).weight() > 0;
    let rides = level.form == Form::Packed && !whole && !level.erasure() && is_dear;
    let mut fresh = Net::neutral(level.lanes, level.symbol);
    let (row, sum) = if level.form == Form::Unsigned {
        let (row, parity) = row::unsigned(m, level, &waited.turn, &waited.tail);
        let signs = level.signs(m, "block", &waited.block_check);
        fresh = m.at(&signs, row.sum_in.time() - 1);
        (row, parity)
    } else {
        let row = row::build(m, level, &waited.turn, level.planes, &waited.tail, message_turns > 1);
        let sum = if rides { row.decisions_at(m, 1, row.end()).remove(0) } else { row.sum(m) };
        (row, sum)
    };
    let mut stash = Stash { level, table: &table, schedule: &mut schedule, line: &mut line };
    stash.pass_check_on(m, &waited, rides.then_some(&row.sum_in));
    if message_turns > 1 {
        m.section(format!(
            "{} on to the frame's next turn, {} later{}.",
            if rides {
                "The decisions, the rest of the partial sum, go"
            } else {
                "The partial sum goes"
            },
            count(table.spacing, "slot"),
            if table.has_late_turns() { ", or one more if that is late" } else { "" }
        ));
        let next = stash.pass_on(m, "partial_sum", &fresh, &sum, row.sum_in.time() - 1);
        m.drive(&row.sum_in, &next);
    }
    line.finish(m);
    let about = "When turns come in, and when they go down to the next level.";
    let whose = schedule.finish(m, level, "schedule", about);

    let decided = Net::join(&row.decisions_at(m, level.planes, row.end()));
    levels.timetables.push(table.clone());
    if whole {
        (gather(m, level, &table, &row, &sum, &decided, levels), None)
    } else {
        levels.decided = Some(table);
        (decided, whose)
    }
}

/// The re-encoded block, last turn first. That turn holds the parity plane, and is decided last.
fn gather(
    m: &mut Builder,
    level: &mut Level,
    table: &Timetable,
    row: &Row,
    sum: &Net,
    decided: &Net,
    levels: &mut Levels,
) -> Net {
    m.section(
        "The re-encoded block leaves backwards: the turn with the parity plane, then the rest.",
    );
    let words = clocks(level.words);
    let (last, end) = (table.issue.len() - 1, row.end());
    let last_turn = match level.layout.last_planes(level.index) - 1 {
        0 => sum.resize(decided.width),
        planes => Net::join(&row.closed_at(m, planes, sum, end)).resize(decided.width),
    };
    let last_turn =
        m.name("parity_turn", &last_turn).timed(end + clocks(table.issue[last]) * words);

    let write = Side { start: end, slots: table.issue[..level.turns - 1].to_vec() };
    let newest = write.time(level.turns - 2, level.words);
    let start: Time = (newest + 1 - words).max(last_turn.time() - 1);
    let read = Side { start, slots: backwards(level, level.turns - 1) };
    let replies = Ring::plan(table, write, read, decided.width, m.policy);

    let mut schedule = Schedule::new(table);
    let earlier = schedule.ring(m, "replies", &replies, decided);
    levels.rings.push(replies);
    let parity_leaves = schedule.first_slot(m, "parity_leaves", earlier.time());
    let last_turn = m.at(&last_turn, earlier.time());
    m.spend(area::gates(decided.width));
    let block = m.register("block", &parity_leaves.pick(&last_turn, &earlier));
    schedule.finish(m, level, "returns", "When decisions come back, and when they leave.");
    block
}
