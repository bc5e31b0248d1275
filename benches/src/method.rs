//! The part of the report that says how its figures were taken, and what its words mean.

use crate::bench::{EARLIER_CUT_OFF, OWN_CUT_OFF};
use crate::report::Report;

pub(crate) fn add(report: &mut Report) {
    let text = format!(
        "\
- A *workload* is named by its program, the shape of its host and the size of that host.
- An *AOT build* is the executable that the University of York's ahead-of-time compiler makes of a
  program. Several versions and options of that compiler can be given, and the fastest counts for
  each workload. They are first tried on a smaller host. One that is far slower than another is not
  run to the end, and is shown as \"slower\".
- *Hand-written code* is the textbook algorithm for one job, in Rust and on one thread. It is in
  `benches/by-hand/`, and it reads the same host and writes the same result as the GP 2 program.
- A time is that of a whole process, which reads the host, runs, and writes the result to a file.
  Ours includes compiling the program, while that of an AOT build leaves out building it.
- A time is the best of at least three runs, or that of one run if it takes over 2 s. Programs that
  are compared take turns, except the AOT builds, so that a change in the machine's speed affects
  them alike. A workload is timed once, even if several sections use it, except for its wordings.
- *Memory* is the peak resident size of the process.
- A *speed-up* is the other time divided by ours. A *time ratio* is ours divided by the other.
- Every result is checked against a reference algorithm before its time counts. Where a program has
  several legal results, such as least spanning trees, any of them passes. An AOT compiler that is
  wrong, or cannot build a program, is left out for that workload.
- A run that reaches its time limit is stopped, and counts with the time that it was given. Figures
  that depend on it are then bounds, and are printed with \"over\" or \"under\". The limit is
  {OWN_CUT_OFF} s for gp2-jit and hand-written code. Each section gives its other limits.
- Compare only figures from one report: the speed of a shared machine varies by a factor of two or more."
    );
    report.section("Method", &text);
}

/// What the comparison with an earlier gp2-jit adds to the method.
pub(crate) fn of_earlier() -> String {
    format!(
        "The method is that of `report.md`, and the earlier gp2-jit is given {EARLIER_CUT_OFF} s. \
         *Rewriting* is the `run` line of `--stats`, which leaves out reading and writing. A mean \
         counts only the workloads that the earlier gp2-jit finishes."
    )
}
