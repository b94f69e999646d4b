"""The layouts of six public files, rebuilt with invented fish. Only headings and codes are theirs.

Each is a header, and a line to fill in for each fish. `answers` are what its leader would say where
a choice is left blank, by the question's key.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Layout:
    table: str
    header: str
    line: str
    strangers: tuple[str, ...] = ()  # lines of other years, species or rivers
    protocol: dict = field(default_factory=dict)
    answers: dict = field(default_factory=dict)


LAYOUTS = {
    # Alaska Department of Fish and Game: the Yukon's age-sex-length export, as aslEagle.csv in
    # github.com/Pacific-salmon-assess/yukon-chinook. It has no word of marks.
    "ADF&G Yukon": Layout(
        "spawning_ground",
        "districtID,subdistrictID,locationID,aslProjectTypeID,speciesID,gearID,managementArea,"
        "location,ASLProjectType,gear,mesh,period,strata,sampleYear,sampleDate,species,cardNo,"
        "fishNum,Genetic Sample Number,sexID,length,ageFresh,ageSalt,totalAge,ageErrorID",
        "334,3345,195,5,410,3,Alder,Birch Sonar,Test Fishing,Drift Gillnet,6.5,-1,,2024,"
        "{month}/{day}/2024,Chinook,{card},{place},{serial},{sex_code},{mm},1,{sea},1.{sea},",
        (
            "334,3345,195,5,410,3,Alder,Birch Sonar,Test Fishing,Drift Gillnet,4,-1,,2019,"
            "7/22/2019,Chinook,2,1,5,1,905,,,,3",
        ),
        answers={"untagged": "yes", "other years": "(leave out)"},
    ),
    # Klag Lake's weir in Southeast Alaska, as data/06_asl_curr.csv in
    # github.com/kylerosendale/klag_sockeye_2024.
    "Klag Lake weir": Layout(
        "captures",
        "Year,Project Code,Project,Species Code,Species,Sample Date,Stat Week,Port Code,District,"
        "Stat Area,Stream no,Stream,Gear Code,Gear,Sample Comments,Scale Card No,Specimen Number,"
        "Sex Code,Sex,Length Type Code,Length mm,Average Length mm,Average Weight kg,Age European,"
        "Cwt Strap Tag No,Dna Specimen No,Spaghetti Tag No,Otolith Tray Cell No,"
        "Otolith Bp Strap Tag No,Scale Image Name,Thermal Mark Presence,Thermal Mark Id,"
        "Tahltan Tuya,Specimen Comments,Adipose Clipped Signal",
        "2024,394,Alder - Esc.,410,Chinook,{month}/{day}/2024,28,,113,113-72,113-72-007,"
        "Alder Lake,14,Weir,,{card},{place},0{sex_code},{sex_word},02,{mm},{mm}.00,0.00,1{sea},"
        ",,{tag},,,,,,,,",
    ),
    # Pacific States Marine Fisheries Commission: a PTAGIS tag history, as TUM_chnk_cth_2018.csv
    # in github.com/KevinSee/PITcleanr. It has no lengths.
    "PTAGIS": Layout(
        "captures",
        "Tag Code,Mark Species Name,Mark Rear Type Name,Event Type Name,"
        "Event Site Type Description,Event Site Code Value,Event Date Time Value,Antenna ID,"
        "Antenna Group Configuration Value,Event Release Site Code Code,"
        "Event Release Date Time Value,CTH Count",
        "{tag},Chinook,Hatchery Reared,Mark,Dam,ALD,{month}/{day}/2024 9:{place:02}:00 AM,NA,0,"
        "ALDFBY,{month}/{day}/2024 5:00:00 PM,1",
        (
            "3DD.0077000001,Chinook,Hatchery Reared,Observation,Adult Fishway,AL2,"
            "6/23/2024 10:03:13 PM,B2,110,,,1",
        ),
        {"size_classes": [{"name": "all", "min_mm": 0}]},
        {"event:observation": "(leave out)"},
    ),
    # U.S. Fish and Wildlife Service: Battle Creek's carcass survey, as it is listed in
    # battle_carcass_data_qc.md in github.com/SRJPE/JPE-datasets.
    "USFWS Battle Creek": Layout(
        "spawning_ground",
        "LONGITUDE,LATITUDE,RIVERMILE,SPAWN_YEAR,DATE,METHOD,LOCATION,SPECIES,SEX,OBSERVED_ONLY,"
        "FORK_LENGTH,ADIPOSE,CARCASS_LIVE_STATUS,SPAWN_CONDITION,FWS_RUN_CALL,CWT_CODE,OTHER_TAG,"
        "Comments",
        "-122.1,40.4,2.5,2024,{excel},Snorkel Survey,R{reach},Chinook,{sex_word},N,{mm},Present,"
        "Non-fresh,Spawned,SCS,,{tag},",
        (",,,1997,35500,Weir,CNFH,CHINOOK,Unknown,N,716,Absent,Bright,Green,SCS,NTD,,",),
        {"length_type": "fork"},
        {"other years": "(leave out)", "column:spawning_ground:othertag": "tag_number"},
    ),
    # California Department of Fish and Wildlife: Butte Creek's SurveyIndividuals, as it is listed
    # in butte-2017-2020-individual-qc-checklist.md in the same repository.
    "CDFW Butte Creek": Layout(
        "captures",
        "Survey,LocationCD,Year,Week,Date,SectionCD,WayPt,SpeciesCode,Disposition,DiscTagApplied,"
        "Sex,FLmm,FLcm,ConditionCD,SpawnedCD,AdFinClipCD,HeadNu,ScaleNu,TissueNu,OtolithNu,DNAnu,"
        "Comments,OtherMarks,CWTStatusID,CWTStatus,CWTcd",
        "110002,Upper survey,2024,{reach},2024-{month:02}-{day},A,A{reach},CHN-Spring,Tagged,{tag},"
        "{sex},{mm},{cm},F,n/r,N,N/A,206{serial:02},,,,,,,,",
        protocol={"length_type": "fork"},
    ),
    # The Grande Ronde's weirs in Oregon, as bio/02b-adult-indiv-weir.csv in
    # github.com/gibsonpp/GR-sslcm-data. Its mark is a punch, and it has no tags.
    "Grande Ronde weirs": Layout(
        "captures",
        "population,trap_year,trap_date,count,sex,origin,fork_length,disposition,age_designation,"
        "age_best,age_cwt,age_pit,age_scale,age_length,recapture,oppunch,notes",
        "ALD,2024,2024-{month:02}-{day},1,{sex},Nat,{mm},passed,Adult,4,NA,NA,NA,4,FALSE,1ROP,",
        (
            "ALD,2001,2001-06-10,1,M,Hat,490,passed,Adult,3,3,NA,NA,3,FALSE,1ROP,",
            "CAT,2024,2024-06-14,3,Unk,Nat,745,passed,Unk,4,NA,NA,NA,4,FALSE,2ROP,",
            "ALD,2024,2024-06-20,1,F,Nat,800,passed,Adult,5,NA,NA,NA,5,TRUE,1ROP,",
        ),
        {"length_type": "fork", "sites": [{"name": "Weir", "events": [1], "gear": "weir"}]},
        {
            "value:population:ALD": "keep",
            "value:population:CAT": "(leave out)",
            "other years": "(leave out)",
            "column:captures:count": "fish_count",
            "column:captures:oppunch": "upper_punch",
            "code:captures:upper_punch:1ROP": "Y",
        },
    ),
}
