find_package(rapidcheck CONFIG REQUIRED)
target_link_libraries(unit_tests PRIVATE rapidcheck)

if(UCMF_PARQUET AND TARGET Parquet::parquet_shared)
  set_property(TEST cli.parquet_formats cli.questions APPEND PROPERTY ENVIRONMENT UCMF_WITH_PARQUET=1)
endif()
