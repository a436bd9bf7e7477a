#pragma once

// Units of work. They fix block sizes, layouts, default limits and the lengths of pilot runs, and
// through those the bits of results. So they are frozen: faster code does not change them, and
// estimates of time are made elsewhere. A new operation or scheme adds a constant of its own.

namespace salvage::work {

// One value through one instruction of a formula.
inline constexpr double arithmetic = 0.1, division = 0.5, elementary_function = 1.5, power = 4,
                        special_function = 15, table_search = 30, bessel_function = 200;
inline constexpr double softplus_row = 0.7;

// One draw of a sampler, beside the work of its parts.
inline constexpr double random_block = 1.3, table_draw = 2, step_draw = 3, mixture_choice = 4,
                        scalar_draw = 60;
inline constexpr double table_entry = 0.4, t_pair = 2;
inline constexpr double inner_rejection = 2, inner_attempts = 1.2;

// One proposal of a scheme, beside the work of its parts.
inline constexpr double pilot_proposal = 2, accept_reject = 3, generalized = 15, perfect = 30,
                        batch_target = 50, metropolis = 60;
inline constexpr double stages_of_a_long_schedule = 10, poisson_count = 60;

// One step of a chain, and one of its states or sites in that step.
inline constexpr double chain_step = 20, unordered_state = 5, ising_site = 15;

/// The most for a block of replications, a leaf of the merge tree.
inline constexpr double block = 8e5;
/// The most for a replication that shares its rows with seven others.
inline constexpr double shared_replication = 2e6;
/// A proposal of less work comes in long chunks, or else in middling ones.
inline constexpr double light_proposal = 2000, middling_proposal = 100'000;
inline constexpr double pilot_run = 5e7;
/// Of one replication, where the user sets no limit.
inline constexpr double default_limit = 2e10, default_perfect_limit = 2e8;

}  // namespace salvage::work
