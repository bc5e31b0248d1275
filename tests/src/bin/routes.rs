//! Reports the random rules whose chosen join order does far more work than their best.

use std::process::ExitCode;

use gp2_tests::generate::join;
use gp2_tests::routes;

const USAGE: &str = "usage: routes FIRST END    check the seeds from FIRST up to END
       routes SEED         print that seed's host";

fn main() -> ExitCode {
    let seeds: Result<Vec<u64>, _> = std::env::args().skip(1).map(|it| it.parse()).collect();
    match seeds.as_deref() {
        Ok(&[seed]) => {
            println!("{}", join(seed)[1]);
            ExitCode::SUCCESS
        }
        Ok(&[first, end]) => {
            let faults = (first..end).filter_map(|seed| Some((seed, routes::check(seed).err()?)));
            let count = faults
                .inspect(|(seed, fault)| println!("seed {seed}\n{fault}"))
                .count();
            println!(
                "{count} of {} rules have a far better order",
                end.saturating_sub(first)
            );
            ExitCode::from(u8::from(count > 0))
        }
        _ => {
            eprintln!("{USAGE}");
            ExitCode::from(2)
        }
    }
}
