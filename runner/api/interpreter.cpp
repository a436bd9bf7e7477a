#include "salvage/interpreter.hpp"

namespace salvage::front_end {

Visit::Visit(Interpreter interpreter, size_t threads)
    : interpreter_(std::move(interpreter)), progress_(interpreter_.can_redraw) {
  context.threads = threads;
  context.new_seed = interpreter_.new_seed;
  context.spell = [this](const std::string& field) {
    const bool is_toggle = field == "importance" || field == "all";
    return (field == "data_file" ? "data" : field) + "=" +
           (is_toggle ? interpreter_.true_word : "");
  };
  context.on_progress = [this](const Progress& progress) {
    interpreter_.check_interrupt();
    show(progress_.update(progress));
  };
  context.on_note = [this](const Note& note) {
    show(progress_.clear());
    if (note.level == Note::Level::warning) return interpreter_.warn(note.text);
    show(note.text + "\n");
  };
}

Visit::~Visit() {
  try {
    show(progress_.clear());
  } catch (const std::exception&) {
    // A bar that stays is no reason to lose the result, or the error under way.
  }
}

void Visit::show(const std::string& text) const {
  if (interpreter_.show && !text.empty()) interpreter_.show(text);
}

}  // namespace salvage::front_end
