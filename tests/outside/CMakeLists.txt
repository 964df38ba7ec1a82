# The product as it is met from outside: in a browser, from other languages, in
# a simulator, and installed. `ctest -LE outside` leaves these out.
add_test(NAME Outside.NodePackages COMMAND ${PROJECT_SOURCE_DIR}/scripts/install-node-packages)
set_tests_properties(Outside.NodePackages PROPERTIES
  LABELS outside FIXTURES_SETUP node_packages TIMEOUT 600)

foreach(name IN ITEMS examples exports fetch install manual page plots rules)
  add_test(NAME Outside.${name} COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/${name}.test.js)
  set_tests_properties(Outside.${name} PROPERTIES
    LABELS outside FIXTURES_REQUIRED node_packages TIMEOUT 900
    ENVIRONMENT RECOURSE_BUILD=${PROJECT_BINARY_DIR})
endforeach()
