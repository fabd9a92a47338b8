//! `treeski rewrite`: the same query in a restricted form.

use clap::Args;

use super::args::QueryArgs;
use super::inspect::print;
use super::report::{Failure, Status};

#[derive(Args)]
pub(crate) struct RewriteArgs {
    /// Write rules as a union of rules without cycles
    #[arg(long, required = true)]
    acyclic: bool,
    #[command(flatten)]
    query: QueryArgs,
}

pub(crate) fn run(args: RewriteArgs) -> Result<Status, Failure> {
    super::stop_after(args.query.timeout);
    if args.query.displaced_path().is_some() {
        return Err(Failure::usage("give either a QUERY or --query-file"));
    }
    print(&args.query.compile()?.rewrite_acyclic()?)
}
