find_package(CLI11 REQUIRED)
find_package(spdlog REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)

recourse_library(engine
  SOURCES catalog.cc catalog_updates.cc policy_cache.cc policy_solving.cc
          router.cc thread_pool.cc
          store/sqlite.cc store/sqlite_store.cc store/sqlite_versions.cc
  USES recourse::wire spdlog::spdlog SQLite::SQLite3 Threads::Threads)

recourse_program(recourse-server
  SOURCES main.cc serve.cc services/network_service.cc
          services/policy_service.cc services/routing_service.cc
          services/upload.cc
  USES recourse::engine CLI11::CLI11 gRPC::grpc++_reflection)
