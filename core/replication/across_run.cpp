#include "core/replication/across_run.hpp"

#include "core/scheme/flag_columns.hpp"

namespace salvage {
namespace {

// Stands for "no limit on acceptances", while counting them down stays exact.
constexpr double no_limit = 0x1p52;

}  // namespace

AcrossRun::AcrossRun(const Scheme& scheme, uint64_t key, uint64_t n, uint64_t max_proposals)
    : scheme_(scheme),
      key_(key),
      n_(n),
      max_proposals_(max_proposals),
      // The longest of eight is about 1.4 standard deviations above the mean.
      first_rows_(rows_for_wanted(real(n), 1.4)),
      columns_(scheme.columns + 2, max_rows * lane_count) {
  layout = Layout::across;
  tile_.z = columns_.data();
  tile_.w = columns_[scheme.columns];
  tile_.accepted = columns_[scheme.columns + 1];
  counts.last_flag.fill(1);
  counts.accepted.fill(real(n));
}

// The number of proposals is negative binomial.
size_t AcrossRun::rows_for_wanted(double wanted, double deviations) const {
  const double each = std::max(scheme_.proposals_per_unit, 1.0);
  const double rows = wanted * each + deviations * std::sqrt(wanted * each * (each - 1));
  return 2 * static_cast<size_t>(std::ceil(std::min(rows, real(max_rows)) / 2));
}

void AcrossRun::draw(uint64_t first, size_t count) {
  const bool stopped = scheme_.stops_at_nth_acceptance;
  const double start = stopped ? real(n_) : no_limit;
  Carry carry;
  Lanes rows_left{};
  Lanes lengths{};
  for (size_t lane = 0; lane < count; ++lane) {
    carry.wanted[lane] = start;
    lengths[lane] = real(stopped ? max_proposals_ : scheme_.length(key_, first + lane, n_));
    rows_left[lane] = std::min(lengths[lane], real(max_proposals_));
  }
  counts.proposals = {};
  size_t rows = 0;
  size_t planned = stopped ? first_rows_ : 0;
  while (rows < max_rows) {
    if (rows >= planned) {
      double most = 0;
      const Lanes& missing = stopped ? carry.wanted : rows_left;
      for (size_t lane = 0; lane < lane_count; ++lane) {
        most = std::max(most, missing[lane] * static_cast<double>(rows_left[lane] > 0));
      }
      if (most == 0) break;
      planned = rows + (stopped ? std::max(rows_for_wanted(most, 1), rows / 16)
                                : static_cast<size_t>(most));
    }
    const size_t more = std::min({planned - rows, scheme_.largest_batch / lane_count,
                                  max_rows - rows, max_proposals_ - rows});
    const Draws out(columns_.data(), scheme_.columns, rows * lane_count);
    scheme_.propose({key_, first, rows, Layout::across, more * lane_count}, out, carry);
    cut_lanes(out, more, carry.wanted, rows_left, counts.proposals);
    rows += more;
    if (rows >= max_proposals_) break;
  }

  double longest = 0;
  for (size_t lane = 0; lane < lane_count; ++lane) {
    const double length = counts.proposals[lane];
    flags_set_[lane] = start - carry.wanted[lane];
    complete[lane] = lane < count && (stopped ? carry.wanted[lane] == 0 : length == lengths[lane]);
    overflowed_[lane] = !complete[lane] && rows_left[lane] > 0;
    tile_.last[lane] = stopped && complete[lane]
                           ? (static_cast<size_t>(length) - 1) * lane_count + lane
                           : Tile::absent;
    if (complete[lane]) longest = std::max(longest, length);
  }
  tile_.rows = static_cast<size_t>(longest);
  tile_.live_rows = counts.proposals;
}

void AcrossRun::fold(size_t width, Visit visit, Merge merge, Extent /*extent*/) {
  part_.assign(width, Lanes{});
  visit(tile_, part_.data());
  merge(part_.data());
}

}  // namespace salvage
