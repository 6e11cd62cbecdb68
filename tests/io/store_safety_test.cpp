#include "io/store/sqlite.hpp"
#include "io/store/store.hpp"
#include "tests/support/file_size_limit.hpp"
#include "tests/support/matchers.hpp"
#include "tests/support/projects.hpp"

#include <QTemporaryDir>

#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace islet::test {
namespace {

/// A project of some 300 kB, all of which depends on the number.
Project edition(int number) {
    Project project;
    project.info.name = std::to_string(number);
    project.profiles.push_back(
        {{"values"}, 60, std::vector<double>(20'000 + 1000 * (number % 7), number + 0.123456)});
    return project;
}

/// Saves one edition after another, and tells of each when it begins and when it is done.
[[noreturn]] void save_until_killed(Path const& path, int pipe, bool replaces, Run const& run) {
    StoredProject stored = load_store(path, WithRuns::no);
    for (int number = std::stoi(stored.project.info.name) + 1;; ++number) {
        stored = {edition(number), {run}, replaces ? "" : stored.revision};
        int const begun = -number;
        if (write(pipe, &begun, sizeof begun) < 0)
            _exit(1);
        stored.revision = save_store(path, stored);
        if (write(pipe, &number, sizeof number) < 0)
            _exit(1);
    }
}

TEST(StoreSafety, AHundredKillsInMidSaveLoseNothing) {
    QTemporaryDir const folder;
    Path const path = folder.filePath("site.islet").toStdString();
    Project const network = example("lessons/voltage-drop");
    islet::Run const kept = Run::of(network, run(network));
    auto const began = std::chrono::steady_clock::now();
    save_store(path, {edition(0), {kept}});
    auto const one_save = std::chrono::steady_clock::now() - began;
    Dice dice{5};
    for (int interrupted = 0, done = 0; interrupted < 100;) {
        std::array<int, 2> ends{};
        ASSERT_EQ(pipe(ends.data()), 0);
        pid_t const saver = fork();
        ASSERT_GE(saver, 0);
        if (saver == 0)
            save_until_killed(path, ends[1], interrupted % 3 == 0, kept);
        close(ends[1]);
        int news = 0;
        ASSERT_GT(read(ends[0], &news, sizeof news), 0);
        std::this_thread::sleep_for(one_save * dice.between(0, 2));
        kill(saver, SIGKILL);
        waitpid(saver, nullptr, 0);
        while (read(ends[0], &news, sizeof news) > 0)
            done = std::max(done, news);
        close(ends[0]);
        interrupted += news < 0 ? 1 : 0;

        StoredProject const found = load_store(path, WithRuns::yes);
        int const number = std::stoi(found.project.info.name);
        ASSERT_THAT(number - done, testing::AnyOf(0, 1));
        ASSERT_TRUE(found.project == edition(number));
        ASSERT_TRUE(*found.runs.at(0).load().result == *kept.result);
        done = number;
    }
}

TEST(StoreSafety, AFullDiskLeavesTheOldFileAndNoLitter) {
    QTemporaryDir const folder;
    Path const path = folder.filePath("site.islet").toStdString();
    std::string const revision = save_store(path, {});
    for (auto const& known : {revision, std::string{}}) {
        {
            FileSizeLimit const full{100'000};
            EXPECT_THAT(refusal([&] { save_store(path, {edition(1), {}, known}); }), HasSubstr("as it was"));
        }
        EXPECT_EQ(load_store(path, WithRuns::yes).revision, revision);
        EXPECT_EQ(std::distance(std::filesystem::directory_iterator{path.parent_path()}, {}), 1);
    }
}

TEST(StoreSafety, AForeignDatabaseWithAnOpenLogIsNotTouched) {
    QTemporaryDir const folder;
    Path const original = folder.filePath("other.db").toStdString(),
               path = folder.filePath("other.islet").toStdString();
    sqlite::Database database{original, sqlite::Access::create};
    database.execute("PRAGMA journal_mode = WAL; CREATE TABLE theirs (x); INSERT INTO theirs VALUES (1)");
    std::filesystem::copy(original, path);
    std::filesystem::copy(Path{original} += "-wal", Path{path} += "-wal");
    std::string const before = read_file(path);
    EXPECT_THAT(refusal([&] { load_store(path, WithRuns::no); }), HasSubstr("another program's database"));
    EXPECT_TRUE(read_file(path) == before);
    EXPECT_TRUE(std::filesystem::exists(Path{path} += "-wal"));
}

TEST(StoreSafety, AProtectedOrNewerFileIsNotReplacedAndPermissionsAreKept) {
    namespace fs = std::filesystem;
    QTemporaryDir const folder;
    Path const path = folder.filePath("site.islet").toStdString();
    save_store(path, {edition(1)});
    constexpr auto shared_with_group =
        fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_write;
    fs::permissions(path, shared_with_group);
    save_store(path, {edition(2)});
    EXPECT_EQ(fs::status(path).permissions(), shared_with_group);

    fs::permissions(path, fs::perms::owner_read);
    EXPECT_THAT(refusal([&] { save_store(path, {}); }), HasSubstr("write-protected"));
    fs::permissions(path, shared_with_group);
    sqlite::Database{path, sqlite::Access::write}.execute("PRAGMA user_version = 99");
    std::string const before = read_file(path);
    EXPECT_THAT(refusal([&] { save_store(path, {}); }), HasSubstr("newer Islet"));
    EXPECT_TRUE(read_file(path) == before);
}

TEST(StoreSafety, AFileInUseIsNotReplaced) {
    QTemporaryDir const folder;
    Path const path = folder.filePath("site.islet").toStdString();
    save_store(path, {});
    sqlite::Database other{path, sqlite::Access::write};
    other.execute("BEGIN IMMEDIATE");
    EXPECT_THAT(refusal([&] { save_store(path, {edition(1)}); }), HasSubstr("Another program is using it"));
}

} // namespace
} // namespace islet::test
