#include "shared/recorder.hpp"

namespace weft {

Recorder::Recorder(Messenger& messenger, const LocalGraph& graph, std::span<const Datum> edges,
                   History& history)
    : clock_(messenger.runtime().clock),
      self_(messenger.self()),
      graph_(graph),
      history_(history),
      last_wakes_(graph.ids.size(), UINT64_MAX) {
  if (graph.ids.size() + edges.size() > UINT32_MAX)
    throw InputError("a history covers 4,294,967,295 vertices and edges at most");
  for (const GlobalId id : graph.ids) history.data.push_back({raw(id)});
  history.data.insert(history.data.end(), edges.begin(), edges.end());
  stamps_.assign(history.data.size(), 0);
}

}  // namespace weft
