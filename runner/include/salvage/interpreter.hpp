#pragma once

#include "salvage/progress_text.hpp"
#include "salvage/suite.hpp"
#include "salvage/verbs/recycle.hpp"

// What the packages for Python and R share.

namespace salvage::front_end {

/// The language that calls us. Its functions are called on the calling thread only, and what they
/// throw ends the call in order.
struct Interpreter {
  std::function<void()> check_interrupt;
  std::function<void(const std::string&)> warn;
  /// Writes progress and notes as they are. Without it there are none.
  std::function<void(const std::string&)> show;
  bool can_redraw;  ///< as for ProgressText
  std::function<std::uint64_t()> new_seed;
  std::string true_word;  ///< "True", or "TRUE"
};

/// The context of one call from it. Messages write a field as an argument, such as "log_bound=".
class Visit {
 public:
  Visit(Interpreter interpreter, std::size_t threads);
  ~Visit();
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;

  Context context;

 private:
  void show(const std::string& text) const;

  Interpreter interpreter_;
  ProgressText progress_;
};

/// A script may never print a table, so what its flags say is given as warnings too.
template <class Result>
Result with_doubts_told(Result result, const Context& context) {
  if constexpr (requires { result.doubts(); }) {
    for (const std::string& doubt : result.doubts()) context.on_note({Note::Level::warning, doubt});
  }
  return result;
}

/// A function of that language, to be called on its own thread. One whose value at a point changes
/// with the other points of the call is refused, under this name. It never gets as many points as
/// they have coordinates, where rows could be taken for columns.
BatchFunction vectorised(BatchFunction::Evaluate evaluate, const std::string& name);

/// A table of that language. Only a column that is used is asked for, so the others may be text.
struct Table {
  std::vector<std::string> names;
  std::function<Numbers(std::size_t)> column;  ///< which must last as long as the call
  std::vector<bool> is_lone_number{};          ///< of each, where a table may hold such
};

/// Gives the problem the columns that it or an h uses, and the lone numbers as definitions.
void use_data(Problem& problem, const std::vector<Function>& h, const Table& data);
/// Gives the request, which has all else, the columns that it uses.
void use_log(RecycleRequest& request, const Table& log);

/// A value of a suite, as that language holds it.
struct Setting {
  enum class Kind { number, text, boolean, list, table, code };
  Kind kind;
  std::string key{};  ///< in a table
  std::string text{};
  double number = 0;  ///< of a boolean too
  std::vector<Setting> items{};
  std::variant<BatchFunction, BatchProposal> code{};  ///< an h; or a target or a proposal
};

/// The suite of this table. With no `experiment`, the keys of one may stand beside the suite's own.
SuiteSource suite_of(Setting table);

}  // namespace salvage::front_end
