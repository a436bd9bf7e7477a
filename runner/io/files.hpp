#pragma once

#include <cstdio>

#include "core/base/common.hpp"

namespace salvage {

/// A file, or standard input for "-", read a piece at a time.
class InputFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile();
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  /// Appends up to 64 kB. Returns false at the end.
  bool read(std::string& bytes);

 private:
  [[nodiscard]] Error failure() const;

  std::string path_;
  std::FILE* file_;
};

/// The bytes of a file, or of standard input for "-". A larger one than `limit` is refused.
std::string read_file(const std::string& path, size_t limit);

enum class Sync { yes, no };

/// A file that takes its name only once it is whole and on the disk. If writing fails, or the
/// object dies first, an earlier file of that name stays as it was.
class NewFile {
 public:
  /// It gets the mode of the file that it replaces, or failing that of any model.
  explicit NewFile(std::string path, Sync sync = Sync::yes, const std::string& model = "");
  ~NewFile();
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;

  void write(std::string_view bytes);
  /// Waits until all is on the disk, after which commit() is a mere renaming.
  void sync();
  void commit();

  /// What is added to the name until then.
  static constexpr std::string_view suffix = ".partial";

 private:
  [[nodiscard]] Error failure() const;

  std::string path_, temporary_;
  int descriptor_ = -1;
  bool needs_sync_;
};

void write_file(const std::string& path, std::string_view bytes, Sync sync = Sync::yes,
                const std::string& model = "");

/// Keeps other processes that ask the same out, until it dies or its process does.
class FileLock {
 public:
  /// `owner` names what the lock guards, for the error if another process holds it.
  FileLock(const std::string& path, const std::string& owner);
  ~FileLock();
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

  /// Set if the file system has no locks.
  std::optional<std::string> warning;

 private:
  int descriptor_;
};

/// Puts the names in a folder on the disk.
void sync_folder(const std::string& path);

/// Renames a file, if it is there.
void move_file(const std::string& from, const std::string& to);

bool exists(const std::string& path);
bool is_folder(const std::string& path);
/// 0 for what is not a plain file.
uint64_t size_of_file(const std::string& path);
bool is_same_file(const std::string& a, const std::string& b);
/// Whether both are there, and the first was written later.
bool is_newer(const std::string& a, const std::string& b);
void make_folder(const std::string& path);
/// Removes a file, or a folder with all in it, if it is there.
void remove_path(const std::string& path);
/// The names in a folder, sorted.
std::vector<std::string> names_in(const std::string& folder);
/// `name` in the folder that holds `file`, unless it is an absolute path.
std::string beside(const std::string& file, const std::string& name);

}  // namespace salvage
