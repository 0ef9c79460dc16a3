find_package(rapidcheck CONFIG REQUIRED)
target_link_libraries(formats_tests PRIVATE rapidcheck)
