// islet-solver: the only program of Islet that links CBC and Clp. See protocol.hpp.

#include "solver/coin_backend.hpp"

#include <CoinError.hpp>

#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>
#include <queue>
#include <thread>

#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#else
#include <unistd.h>
#endif

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

using namespace islet;

/// Moves a standard stream to a private handle, since CBC prints and reads on the usual ones.
std::FILE* take_over(std::FILE* stream, char const* mode) {
    int const copy = dup(fileno(stream));
#ifdef _WIN32
    _setmode(copy, _O_BINARY);
    char const* nowhere = "NUL";
#else
    char const* nowhere = "/dev/null";
#endif
    return std::freopen(nowhere, mode, stream) ? fdopen(copy, mode) : nullptr;
}

/// Reads on its own thread, so that the process ends with its parent even in the middle of a solve.
class Inbox {
public:
    explicit Inbox(std::FILE* input) {
        std::thread{[this, input] { read_until_closed(input); }}.detach();
    }

    std::string next() {
        std::unique_lock lock{mutex_};
        arrived_.wait(lock, [&] { return !frames_.empty(); });
        std::string frame = std::move(frames_.front());
        frames_.pop();
        return frame;
    }

private:
    [[noreturn]] void read_until_closed(std::FILE* input) {
        constexpr protocol::FrameLength longest = protocol::FrameLength{1} << 33U;
        for (protocol::FrameLength length = 0;
             std::fread(&length, sizeof length, 1, input) == 1 && length < longest;) {
            std::string frame(length, '\0');
            if (std::fread(frame.data(), 1, length, input) != length)
                break;
            std::scoped_lock const lock{mutex_};
            frames_.push(std::move(frame));
            arrived_.notify_one();
        }
        std::_Exit(EXIT_SUCCESS);
    }

    std::mutex mutex_;
    std::condition_variable arrived_;
    std::queue<std::string> frames_;
};

[[noreturn]] void fail(std::string const& reason) {
    std::fputs((reason + "\n").c_str(), stderr);
    std::_Exit(EXIT_FAILURE);
}

[[noreturn]] void serve(Inbox& inbox, std::FILE* output) {
    std::map<std::int32_t, CoinBackend> backends;
    auto const send = [output](protocol::Reply reply) {
        std::string const frame = protocol::Writer::frame(reply);
        if (std::fwrite(frame.data(), 1, frame.size(), output) != frame.size() || std::fflush(output) != 0)
            fail("Islet is no longer listening");
    };
    for (;;) {
        auto const request = protocol::Reader::message<protocol::Request>(inbox.next());
        if (request.protocol_version != protocol::version)
            fail("it belongs to another version of Islet");
        if (request.is_new != 0)
            backends.erase(request.slot);
        send(backends[request.slot].answer(request, send));
    }
}

} // namespace

int main(int argc, char** /*argv*/) {
    if (argc > 1) {
        std::puts("islet-solver is started by Islet to solve its optimisation models. Run islet instead.");
        return EXIT_SUCCESS;
    }
#ifdef __GLIBC__
    // Clp allocates its work areas for each solve. Handing them back to the system each time costs page
    // faults.
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
#endif
    std::FILE* input = take_over(stdin, "rb");
    std::FILE* output = take_over(stdout, "wb");
    if (!input || !output)
        fail("it cannot open its pipes");
    Inbox inbox{input};
    try {
        serve(inbox, output);
    } catch (CoinError const& error) {
        fail(error.message());
    } catch (std::exception const& error) {
        fail(error.what());
    }
}
