#pragma once

#include "daemon/api/question.h"

// Each of these reads the request of one route. docs/api.md describes them.
namespace hostgraph {

Question AskHosts(const GraphRequest& request);
Question AskHost(const GraphRequest& request);
Question AskPeers(const GraphRequest& request);
Question AskServices(const GraphRequest& request);

Question AskEdges(const GraphRequest& request);
Question AskEdge(const GraphRequest& request);
Question AskTimeline(const GraphRequest& request);
Question AskSubgraph(const GraphRequest& request);
Question AskPeriods(const GraphRequest& request);

Question AskMatch(const GraphRequest& request);
Question AskTriangles(const GraphRequest& request);

Question AskPageRank(const GraphRequest& request);
Question AskBetweenness(const GraphRequest& request);
Question AskComponents(const GraphRequest& request);
Question AskTriangleCount(const GraphRequest& request);

Question AskReach(const GraphRequest& request);
Question AskReachable(const GraphRequest& request);

}  // namespace hostgraph
